#pragma once

#include <bit>
#include <cstdint>
#include <vector>

#include "actors/virtual/kernel/list_table.hpp"
#include "actors/virtual/kernel/node_head.hpp"

namespace oscillon {

/// Where outlets have two words, the second is the sleepers' kernel's. With this bit, the outlet has one
/// target, and its first word says where that node is instead of where a list starts.
inline constexpr Word kShortcutBit = 1U << 31;

inline Word& second_word(Word& outlet) {
  return *(&outlet - 1);
}
inline Word second_word(const Word& outlet) {
  return *(&outlet - 1);
}
inline bool has_shortcut(const Word& outlet) {
  return (second_word(outlet) & kShortcutBit) != 0;
}

/// So many events from an outlet on this tile, whose list starts there. With a shortcut it has none, but one
/// target on tile `to`.
struct Feed {
  std::uint32_t list;
  TileId tile;
  TileId to;
  std::uint32_t events;
};

/// A worker's tiles as flat arrays.
struct ShardTables {
  static constexpr unsigned kBlockBits = 8;

  /// The nodes, tile by tile.
  BigVector<Word> nodes;
  /// Where each node's head is, in order of tile and id.
  BigVector<std::uint32_t> heads;
  ListTable lists;
  /// The bits of an outlet that say where its list starts. Those above count its emissions for the fabric's
  /// figures, which costs no memory, and each time that they overflow there is a spill.
  Word list_mask = 0;
  std::uint32_t outlet_words = 1;
  /// What an emission adds to its outlet; 0 if they are not counted there.
  Word count_unit = 0;
  std::vector<Feed> spills;

  TileId first_tile = 0;
  /// Where each tile's nodes end, and the first tile that reaches into each block of 2^kBlockBits words.
  std::vector<std::uint32_t> tile_ends;
  std::vector<TileId> tile_by_block;
  /// For a rate-limited fabric, each tile's inlets stand after the lists once more, in their own order.
  std::vector<std::uint32_t> inlet_starts;
  /// Until its routes are known: which of its tile's inlets each entry of the lists is.
  BigVector<std::uint32_t> inlet_at;

  /// The size of each memory that is too large for NodeHead to tell, in order of node.
  std::vector<std::uint32_t> large_sizes;
  /// Whether most nodes take more than a cache line.
  bool wide_nodes = false;

  [[nodiscard]] bool has_shortcuts() const { return outlet_words > 1; }
  NodeHead& node_at(std::uint32_t offset) { return *reinterpret_cast<NodeHead*>(&nodes[offset]); }
  [[nodiscard]] const NodeHead& node_at(std::uint32_t offset) const {
    return *reinterpret_cast<const NodeHead*>(&nodes[offset]);
  }
  [[nodiscard]] std::uint32_t offset_of(const NodeHead& node) const {
    return static_cast<std::uint32_t>(reinterpret_cast<const Word*>(&node) - nodes.data());
  }
  /// Counted from first_tile.
  [[nodiscard]] TileId own_tile_at(std::uint32_t offset) const {
    TileId tile = tile_by_block[offset >> kBlockBits];
    while (tile_ends[tile] <= offset) ++tile;
    return tile;
  }
  /// A rate-limited fabric's.
  [[nodiscard]] TargetRun inlets(const Destination& to) const {
    return {inlet_starts[to.tile - first_tile] + to.first_inlet * lists.format.words(), to.targets};
  }
  void prefetch_node(std::uint32_t offset) const {
    fetch_soon(nodes.data() + offset);
    if (wide_nodes) fetch_soon(nodes.data() + offset + kLineWords);
  }
  [[nodiscard]] Feed feed_of(const Word& outlet, std::uint32_t head, std::uint32_t events) const;
  /// Those of the list's local targets.
  void append_destinations(std::uint32_t list, std::vector<Destination>& destinations) const;
};

}  // namespace oscillon
