// The codec of chunks in HDF5 files.

#include <algorithm>

#include "io/hdf5/chunk_codec.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

using Bytes = std::vector<std::uint8_t>;

/// Appends Fletcher-32 as HDF5 defines it, without which the decoder would look no further.
Bytes with_checksum(Bytes bytes) {
  std::uint32_t low = 0;
  std::uint32_t high = 0;
  const auto fold = [](std::uint32_t sum) { return (sum & 0xffff) + (sum >> 16); };
  for (std::size_t i = 0; i < bytes.size(); i += 2) {
    low = fold(low + (bytes[i] << 8 | (i + 1 < bytes.size() ? bytes[i + 1] : 0)));
    high = fold(high + low);
  }
  for (const std::uint32_t byte : {low, low >> 8, high, high >> 8})
    bytes.push_back(static_cast<std::uint8_t>(byte));
  return bytes;
}

void check_round_trip(std::vector<std::byte> elements, std::size_t width) {
  elements.resize((elements.size() / width + 1) * width);
  const std::span<const std::uint8_t> encoded = hdf5::encode_chunk(elements, width).bytes;
  Bytes chunk(encoded.begin(), encoded.end());
  require(chunk == with_checksum({chunk.begin(), chunk.end() - 4}), "the checksum is HDF5's");

  std::vector<std::byte> decoded(elements.size());
  require(hdf5::decode_chunk(chunk, width, decoded) && decoded == elements, "the chunk is read back");
  require(!hdf5::decode_chunk(chunk, width, std::span(decoded).subspan(width)), "a wrong size is refused");
  chunk[elements.size() % chunk.size()] ^= 1;
  require(!hdf5::decode_chunk(chunk, width, decoded), "a changed bit is refused");
}

}  // namespace

void check(const std::string& input) {
  const auto bytes = std::as_bytes(std::span(input));
  // Read as pairs of a length and a byte, the input gives the long runs that the encoder looks for.
  std::vector<std::byte> runs;
  for (std::size_t i = 0; i + 1 < bytes.size() && runs.size() < 8192; i += 2) {
    runs.resize(runs.size() + std::to_integer<std::size_t>(bytes[i]), bytes[i + 1]);
  }
  const std::size_t width = std::max<std::size_t>(1, input.size() % 3 * 4);
  check_round_trip({bytes.begin(), bytes.end()}, width);
  check_round_trip(runs, width);

  std::vector<std::byte> decoded(64);
  if (hdf5::decode_chunk(with_checksum({input.begin(), input.end()}), width, decoded)) {
    check_round_trip(decoded, width);
  }
}

}  // namespace oscillon::fuzz
