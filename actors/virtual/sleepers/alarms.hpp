#pragma once

#include "actors/virtual/kernel/shard_state.hpp"
#include "model/containers/calendar.hpp"

namespace oscillon {

/// A sleeper's notes in its NodeHead.
struct Slumber {
  /// Its number among the Clocks.
  std::uint32_t clock;
  /// Whether an alarm is set for it, or will be at the end of the step.
  bool is_awake;
};

struct Alarm {
  Time time;
  /// Where its head is, which on one tile is the order of ids.
  std::uint32_t node;
  /// If not, it only stands in for a tick too far off for the queue.
  bool is_tick;

  bool operator<(const Alarm& other) const { return time < other.time + (node < other.node ? 1 : 0); }
};

/// The ticks of the nodes that are awake.
class Alarms {
 public:
  explicit Alarms(ShardState& state);

  /// For the node's first tick that comes after the present step.
  void set(NodeHead& node);
  /// At the start, for all that are not idle.
  void set_for_busy_nodes();

  Calendar<Alarm>& queue() { return queue_; }
  [[nodiscard]] Time next_time() const { return queue_.next_time(); }

 private:
  ShardState& state_;
  Calendar<Alarm> queue_;
};

}  // namespace oscillon
