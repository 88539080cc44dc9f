#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

// Chunks as HDF5's standard shuffle, deflate and Fletcher-32 filters would store them, only far sooner.

namespace oscillon::hdf5 {

struct EncodedChunk {
  /// Valid until this thread's next call of encode_chunk.
  std::span<const std::uint8_t> bytes;
  /// Depends on the elements alone, not on how they were compressed.
  std::uint64_t hash;
};

/// `width` is the size of an element: 1, 4 or 8 bytes.
EncodedChunk encode_chunk(std::span<const std::byte> elements, std::size_t width);

/// False unless both checksums hold and the chunk fills `elements` exactly.
[[nodiscard]] bool decode_chunk(std::span<const std::uint8_t> chunk, std::size_t width,
                                std::span<std::byte> elements);

}  // namespace oscillon::hdf5
