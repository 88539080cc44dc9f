#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

#include "model/containers/cache_line.hpp"
#include "model/ids.hpp"
#include "router/topology/distances.hpp"

namespace oscillon {

inline constexpr std::size_t kLineWords = kCacheLine / sizeof(Word);

/// What a worker keeps of a node. Its outlets stand before it, last first, and its memory after it. A clause
/// of three literals thus fills one cache line, which is all that a tick or a delivery has to fetch.
struct NodeHead {
  static constexpr std::uint32_t kWords = 6;
  static constexpr std::uint32_t kMaxSize = 255;

  NodeId id;
  std::uint32_t emissions;
  TileAddress tile;
  /// Each kernel keeps a struct of its own here. It starts as zeros.
  std::array<std::byte, 10> room_for_notes;
  std::uint8_t rule;
  /// The words of its memory, up to kMaxSize.
  std::uint8_t capped_size;

  template <class Notes>
  Notes& notes() {
    static_assert(sizeof(Notes) <= sizeof room_for_notes);
    static_assert(alignof(Notes) <= alignof(Word));
    return *reinterpret_cast<Notes*>(room_for_notes.data());
  }
  template <class Notes>
  [[nodiscard]] const Notes& notes() const {
    return *reinterpret_cast<const Notes*>(room_for_notes.data());
  }

  /// Where the outlet's list starts, below a count of its emissions: see ShardTables::list_mask.
  Word& outlet(std::uint32_t index, std::uint32_t outlet_words = 1) {
    return *(reinterpret_cast<Word*>(this) - 1 - std::size_t{index} * outlet_words);
  }
  Word* memory() { return reinterpret_cast<Word*>(this) + kWords; }
  [[nodiscard]] const Word* memory() const { return reinterpret_cast<const Word*>(this) + kWords; }
};
static_assert(sizeof(NodeHead) == NodeHead::kWords * sizeof(Word));

}  // namespace oscillon
