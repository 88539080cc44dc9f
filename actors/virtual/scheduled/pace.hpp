#pragma once

#include <functional>

#include "actors/virtual/kernel/shard_state.hpp"

namespace oscillon {

/// A scheduled node's notes in its NodeHead. Pacing gives the units.
struct [[gnu::packed]] Pace {
  /// Its last tick emitted something that had to be sent, or news may have it read its counters on the next.
  static constexpr std::uint8_t kIsBusy = 128;

  /// The low half of its last tick's time, plus its gap. No tick of this cycle comes sooner.
  std::uint32_t next_tick;
  /// No tick of this cycle is closer to the one before it.
  std::uint16_t gap;
  /// Where it last emitted anything but a tally, or 0 if that is not known.
  std::uint16_t last_port;
  /// When it did.
  std::uint8_t stamp;
  /// kIsBusy, or else the number of targets for which saying that again is known to be an idle repeat, or 0.
  std::uint8_t outlook;

  void set_last_port(Port port) { last_port = static_cast<std::uint16_t>(port <= 0xffff ? port : 0); }
};

/// Reads and writes the times in a Pace, which keeps only a few bits of each.
class Pacing {
 public:
  Pacing() = default;
  /// Fills in all nodes' Paces for the time reached.
  explicit Pacing(ShardState& state);

  /// Brings a node's counters to where a tick at that time would find them.
  using CatchUp = std::function<void(NodeHead&, Time)>;
  /// Sets the gaps by the bank's plan for the cycle that begins. Such clocks have no longest period, so a
  /// node that has waited long is caught up, and counts as having just ticked.
  void follow_plan(ShardState& state, bool only_forgetful, const CatchUp& catch_up) const;

  /// Whether until_tick() and last_tick() can be relied on, for passive nodes.
  [[nodiscard]] bool knows_ticks() const { return longest_wait_ < kLongestLookahead; }
  /// The longest that a passive node goes without a tick.
  [[nodiscard]] Time longest_wait() const { return longest_wait_; }

  void note_tick(NodeHead& node, Time time) const {
    node.notes<Pace>().next_tick = static_cast<std::uint32_t>(time) + gap_of(node);
  }
  /// At most the time from then to its next tick.
  static Time until_tick(const NodeHead& node, std::uint32_t low_half) {
    return static_cast<std::int32_t>(node.notes<Pace>().next_tick - low_half);
  }
  /// If it has had none, a time before the start.
  [[nodiscard]] Time last_tick(const NodeHead& node, Time now) const {
    return whole_time(node.notes<Pace>().next_tick - gap_of(node), now);
  }

  /// Returns whether all that the node emitted before is sure to have arrived.
  bool note_emission(NodeHead& node, Time now) const {
    const auto stamp = static_cast<std::uint8_t>(now >> stamp_shift_);
    const auto since_last = static_cast<std::uint8_t>(stamp - node.notes<Pace>().stamp);
    node.notes<Pace>().stamp = stamp;
    return since_last >= stamps_in_a_flight_;
  }

 private:
  /// Rounds it down to what a Pace can hold.
  void set_gap(NodeHead& node, Time gap) const;
  [[nodiscard]] std::uint32_t gap_of(const NodeHead& node) const {
    return std::uint32_t{node.notes<Pace>().gap} << gap_shift_;
  }

  Time longest_wait_ = kNever;
  int gap_shift_ = 0;
  int stamp_shift_ = 0;
  Time stamps_in_a_flight_ = 0;
};

}  // namespace oscillon
