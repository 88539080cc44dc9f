#pragma once

#include <cstdint>
#include <vector>

#include "actors/kernel/big_vector.hpp"
#include "model/rule_book.hpp"
#include "router/router.hpp"

namespace oscillon {

/// A worker is one thread of one rank: rank * threads + thread.
using WorkerId = std::uint32_t;

/// What can happen to an event on its way. The kernel is compiled for each, so that none pays for the next.
enum class Passage { kInstant, kLatency, kChance };

inline Passage passage_of(const Router& router) {
  if (router.uses_chance()) return Passage::kChance;
  return router.longest_flight() > 0 ? Passage::kLatency : Passage::kInstant;
}

/// What only a node's own ticks and emissions need. Its outlets follow, as offsets into the lists.
struct NodeHead {
  NodeId id;
  /// Where its memory starts.
  std::uint32_t memory;
  std::uint32_t emissions;
  /// The time of its latest emission, modulo 2^28, times 16, plus its rule.
  std::uint32_t stamp;
  /// No two of its ticks are closer.
  std::uint32_t least_gap;
  /// The list that it is likely to emit on next, to prefetch.
  std::uint32_t recent_list;

  static constexpr std::size_t kWords = 6;
  static constexpr std::uint32_t kRuleBits = 4;

  [[nodiscard]] RuleIndex rule() const { return stamp & ((1U << kRuleBits) - 1); }
  void stamp_emission(Time time) { stamp = static_cast<std::uint32_t>(time) << kRuleBits | rule(); }
  /// Never more than the true time since its latest emission.
  [[nodiscard]] Time quiet_for(Time now) const {
    return ((static_cast<std::uint32_t>(now) << kRuleBits) + rule() - stamp) >> kRuleBits;
  }
  [[nodiscard]] std::uint32_t outlet(std::uint32_t index) const {
    return reinterpret_cast<const Word*>(this)[kWords + index];
  }
};
static_assert(sizeof(NodeHead) == NodeHead::kWords * sizeof(Word));

/// What a delivery needs to know of its target stands just before the target's memory, in the same cache
/// line. A Passage has as many of these words as it needs.
enum MemoryLabel : std::ptrdiff_t {
  /// A passive node: the low half of a time not after its next tick.
  kNextTick = -1,
  /// An active node: where its NodeHead is.
  kHead = -1,
  kTileAddress = -2,
  kNodeId = -3,
};

constexpr std::uint32_t label_words(Passage passage) {
  return static_cast<std::uint32_t>(passage) + 1;
}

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
  std::uint32_t memory;
  Port port : 28;
  std::uint32_t rule : 4;
};

/// The part of a list that another worker holds.
struct RemoteTargets {
  /// That worker's number for the list.
  std::uint32_t ordinal;
  WorkerId worker : 31;
  std::uint32_t is_last : 1;
};

union ListEntry {
  ListHead head;
  LocalTarget target;
  RemoteTargets remote;
};

/// A worker's tiles as flat arrays. Memories are kept apart from the rest, so that deliveries, which are
/// most of the work, touch as few cache lines as they can.
struct ShardTables {
  /// A NodeHead and its outlets for each node, tile by tile.
  BigVector<Word> nodes;
  /// The labels and the memory of each node, in the same order.
  BigVector<Word> memories;
  /// Entry 0 is the head of an empty list.
  BigVector<ListEntry> lists;
  /// Where each list starts, by ordinal. Only kept where other workers send to this one.
  BigVector<std::uint32_t> list_starts;
};

}  // namespace oscillon
