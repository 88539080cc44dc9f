#pragma once

#include "actors/virtual/kernel/shard_state.hpp"
#include "actors/virtual/sleepers/slumber.hpp"
#include "model/containers/calendar.hpp"

namespace oscillon {

struct Alarm {
  Time time;
  /// Where its head is, which on one tile is the order of ids.
  std::uint32_t node;
  /// If not, it only stands in for a tick too far off for the queue.
  bool is_tick;

  bool operator<(const Alarm& other) const { return time - (node < other.node ? 1 : 0) < other.time; }
};

/// The ticks of the nodes that are awake.
class Alarms {
 public:
  explicit Alarms(ShardState& state);

  /// For the node's first tick that comes after the present step.
  void set(NodeHead& node);
  /// At the start, for all that are not idle.
  void set_for_busy_nodes();
  /// As Kernel::plan_cycle().
  void plan_cycle();

  [[gnu::always_inline]] void prefetch_clock(const Slumber& slumber) const {
    if (!slumber.has_oscillator()) state_.clocks.prefetch(slumber.clock());
  }

  Calendar<Alarm>& queue() { return queue_; }
  [[nodiscard]] Time next_time() const { return queue_.next_time(); }

 private:
  void set_from(NodeHead& node, Time time);
  Time first_tick_from(const Slumber& slumber, Time time);

  ShardState& state_;
  Calendar<Alarm> queue_;
  /// Those that are awake, but whose coupled clock has no more ticks in the planned cycle.
  std::vector<NodeHead*> unplanned_;
};

}  // namespace oscillon
