#pragma once

#include <span>
#include <vector>

#include "actors/virtual/kernel/shard_state.hpp"
#include "actors/virtual/scheduled/tick_schedule.hpp"

namespace oscillon {

/// Finds the ticks that a tile can run by itself, a whole span ahead of the others, while it is in the cache.
///
/// Where all nodes are passive, a tick depends only on the earlier ticks of the nodes that feed it. So it has
/// to wait for the schedule only if its node is on the *border*, wired to another tile, or if a node that it
/// feeds or is fed by has an earlier tick that waits. In a graph that lies in a plane, that is a small share.
class Interior {
  using Tick = TickSchedule::Tick;

 public:
  explicit Interior(ShardState& state) : state_(state) {}

  void begin();
  /// The nodes of each tile where it pays.
  [[nodiscard]] std::span<const TickSchedule::NodeRange> tiles() const { return tiles_; }

  /// Takes the sorted ticks of one of those. Calls `run` for each that need not wait, moves the others to the
  /// front, and returns their number.
  std::size_t sift(std::size_t tile, std::span<Tick> ticks, const auto& run) {
    enter(tile);
    std::size_t waiting = 0;
    for (const Tick tick : ticks) {
      unsigned hindrances = mark_of(tick.node) & kHeldUp;
      if (hindrances == 0)
        for_each_target(tick.node, [&](std::uint32_t target) { hindrances |= mark_of(target) & kWaits; });
      if (hindrances == 0) [[likely]] {
        run(tick);
      } else {
        hold_up(tick.node);
        ticks[waiting++] = tick;
      }
    }
    return waiting;
  }

 private:
  // A node's mark is the number of its outlets, and these.
  static constexpr std::uint8_t kHeldUp = 64;
  static constexpr std::uint8_t kWaits = 128;
  /// No node is shorter.
  static constexpr std::uint32_t kWordsForAMark = 4;

  struct Words {
    std::uint32_t first;
    std::uint32_t last;
  };

  [[nodiscard]] bool is_possible() const;
  [[nodiscard]] std::vector<bool> find_border();
  void enter(std::size_t tile);
  void hold_up(std::uint32_t node);

  std::uint8_t& mark_of(std::uint32_t node) { return marks_[(node - nodes_.first) / kWordsForAMark]; }
  void for_each_target(std::uint32_t node, const auto& visit) {
    ShardTables& tables = state_.tables;
    for (std::uint32_t outlet = mark_of(node) % kHeldUp; outlet > 0; --outlet) {
      tables.lists.for_each(tables.lists.targets(tables.nodes[node - outlet] & tables.list_mask),
                            [&](LocalTarget target, std::uint32_t /*entry*/) { visit(target.node); });
    }
  }

  ShardState& state_;
  std::vector<TickSchedule::NodeRange> tiles_;
  /// For each of those, where its own lists lie.
  std::vector<Words> lists_;
  /// For each node, as at the start of a span.
  std::vector<std::uint8_t> first_marks_;
  /// Where the present tile's nodes lie, and their marks by that.
  Words nodes_{};
  std::vector<std::uint8_t> marks_;
};

}  // namespace oscillon
