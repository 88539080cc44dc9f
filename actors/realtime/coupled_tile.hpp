#pragma once

#include <deque>
#include <mutex>

#include "model/clock/clock_bank.hpp"

namespace oscillon::realtime {

/// When a node is to look at its clock again.
struct Deadline {
  Time time;
  /// If not, its next tick is further off than anything is planned.
  bool is_tick;
};

/// The coupled clocks of one tile. Its nodes ask at their own pace and from any thread, so the first to need
/// a cycle plans it for all, and the last few plans are kept.
class CoupledTile {
 public:
  CoupledTile(const Oscillators& oscillators, std::span<const NodeId> nodes,
              std::span<const Oscillator> tuned);

  /// The first from `time` on. A node that is several cycles behind the others skips those.
  Deadline deadline_from(std::uint32_t place, Time time);

 private:
  const ClockBank::Plan& plan_of(Cycle cycle);

  std::mutex mutex_;
  ClockBank bank_;
  Time cycle_length_;
  std::deque<ClockBank::Plan> plans_;
  Cycle first_kept_ = 0;
};

}  // namespace oscillon::realtime
