#pragma once

#include <bit>
#include <cstdint>
#include <span>
#include <vector>

#include "actors/virtual/kernel/big_vector.hpp"
#include "model/containers/cache_line.hpp"
#include "model/rule_book.hpp"
#include "router/topology/distances.hpp"

namespace oscillon {

/// A worker is one thread of one rank: rank * threads + thread.
using WorkerId = std::uint32_t;

inline constexpr std::size_t kLineWords = kCacheLine / sizeof(Word);

/// What the kernel keeps of a node. Its outlets stand before it, last first, and its memory after it. A
/// clause of three literals thus fills one cache line, which is all that a tick or a delivery has to fetch.
struct NodeHead {
  static constexpr std::uint32_t kWords = 6;
  static constexpr std::uint32_t kRuleBits = 4;
  static constexpr std::uint32_t kSizeBits = 8;
  static constexpr std::uint32_t kMaxSize = (1U << kSizeBits) - 1;
  static constexpr std::uint32_t kAwake = 1U << 31;

  NodeId id;
  std::uint32_t emissions;
  /// The time of its latest emission, modulo 2^28, above its rule.
  std::uint32_t stamp_and_rule;
  /// Its period, rounded down to 256 ps, above the words of its memory, up to kMaxSize.
  std::uint32_t gap_and_size;
  union {
    /// The low half of a time that is not after its next tick.
    std::uint32_t next_tick;
    /// Instead, where nodes sleep: its place in the tick schedule, and kAwake if an alarm is set for it.
    std::uint32_t clock;
  };
  TileAddress tile;

  [[nodiscard]] RuleIndex rule() const { return stamp_and_rule & ((1U << kRuleBits) - 1); }
  /// No two periodic ticks are closer.
  [[nodiscard]] std::uint32_t least_gap() const { return gap_and_size & ~kMaxSize; }
  [[nodiscard]] std::uint32_t capped_size() const { return gap_and_size & kMaxSize; }

  void stamp_emission(Time time) { stamp_and_rule = static_cast<std::uint32_t>(time) << kRuleBits | rule(); }
  /// Never more than the true time since its latest emission.
  [[nodiscard]] Time quiet_for(Time now) const {
    return ((static_cast<std::uint32_t>(now) << kRuleBits) + rule() - stamp_and_rule) >> kRuleBits;
  }

  /// Where the outlet's list starts, below a count of its emissions: see ShardTables::list_mask.
  Word& outlet(std::uint32_t index, std::uint32_t outlet_words) {
    return *(reinterpret_cast<Word*>(this) - 1 - std::size_t{index} * outlet_words);
  }
  Word* memory() { return reinterpret_cast<Word*>(this) + kWords; }
  [[nodiscard]] const Word* memory() const { return reinterpret_cast<const Word*>(this) + kWords; }
};
static_assert(sizeof(NodeHead) == NodeHead::kWords * sizeof(Word));

struct ListHead {
  /// Targets on this worker. They follow, in order of tile and id; then come the RemoteTargets.
  std::uint32_t local_targets;
  /// On all workers, if a node here emits on the list.
  std::uint32_t all_targets : 28;
  /// The rule of all the local targets if that is one passive rule, or else kMixed.
  std::uint32_t passive_rule : 4;

  static constexpr std::uint32_t kMixed = kMaxRules;
  static constexpr std::uint32_t kMaxTargets = (1U << 28) - 1;
};

struct LocalTarget {
  /// Where its NodeHead is.
  std::uint32_t node;
  Port port;
};

/// The part of a list that another worker holds.
struct RemoteTargets {
  /// Where the list starts there.
  std::uint32_t list;
  WorkerId worker : 31;
  std::uint32_t is_last : 1;
};

union ListEntry {
  ListHead head;
  LocalTarget target;
  RemoteTargets remote;
};

/// The second word of an outlet whose one target is on this worker. The first then says where that node is,
/// so that neither the list nor the node need be read to send an event. All zeros for any other outlet.
struct Shortcut {
  std::uint16_t port;
  /// See Distances::separation.
  std::uint8_t separation;
  /// One more than the cache lines of outlets that the target has before its head's.
  std::uint8_t lines;
};
static_assert(sizeof(Shortcut) == sizeof(Word));

inline Shortcut shortcut_of(const Word& outlet) {
  return std::bit_cast<Shortcut>(*(&outlet - 1));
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
  /// No list starts at 0.
  BigVector<ListEntry> lists;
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
  [[nodiscard]] Feed feed_of(const Word& outlet, std::uint32_t head, std::uint32_t events) const;
  /// Those of the list's local targets.
  void append_destinations(std::uint32_t list, std::vector<Destination>& destinations) const;
};

/// Tells the sizes of the nodes' memories, if asked for each node in order.
class MemorySizes {
 public:
  explicit MemorySizes(const ShardTables& tables) : next_large_(tables.large_sizes.begin()) {}

  std::uint32_t of(const NodeHead& node) {
    return node.capped_size() < NodeHead::kMaxSize ? node.capped_size() : *next_large_++;
  }

 private:
  std::vector<std::uint32_t>::const_iterator next_large_;
};

/// Goes through all outlets, node by node.
class OutletWalk {
 public:
  /// `heads` says where each node is.
  OutletWalk(ShardTables& tables, std::span<const std::uint32_t> heads)
      : tables_(tables), heads_(heads), sizes_(tables) {}

  [[nodiscard]] bool is_over() const { return heads_.empty(); }

  /// Calls visit(outlet, head) for each outlet of the next node.
  void next_node(const auto& visit) {
    const std::uint32_t head = heads_.front();
    const std::uint32_t stride = tables_.outlet_words;
    for (std::uint32_t end = head; end >= end_of_last_ + stride; end -= stride) {
      // Padding is zeros, and no outlet is.
      if ((tables_.nodes[end - 1] | tables_.nodes[end - stride]) != 0) visit(tables_.nodes[end - 1], head);
    }
    end_of_last_ = head + NodeHead::kWords + sizes_.of(tables_.node_at(head));
    heads_ = heads_.subspan(1);
  }

 private:
  ShardTables& tables_;
  std::span<const std::uint32_t> heads_;
  MemorySizes sizes_;
  std::uint32_t end_of_last_ = 0;
};

/// Where a record of so many words goes, at `end` or just after, if it is to lie in as few lines as it can.
/// Among shortcuts, a long one ends with a line, so that its head lies with its memory and first outlets.
constexpr std::uint64_t aligned_start(std::uint64_t end, std::uint64_t words, std::uint32_t outlet_words) {
  if (outlet_words > 1 && words > kLineWords) return end + (0 - end - words) % kLineWords;
  const bool straddles = words <= kLineWords && end % kLineWords + words > kLineWords;
  return straddles ? end - end % kLineWords + kLineWords : end;
}

}  // namespace oscillon
