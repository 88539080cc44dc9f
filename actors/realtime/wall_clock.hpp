#pragma once

#include <algorithm>
#include <chrono>

#include "model/ids.hpp"

namespace oscillon::realtime {

/// Reads the host's clock as model time, which is negative until the start.
class WallClock {
 public:
  using Host = std::chrono::steady_clock;
  using Milliseconds = std::chrono::duration<double, std::milli>;

  WallClock(Time cycle, double period_ms) : ms_for_each_ps_(period_ms / static_cast<double>(cycle)) {}

  /// Before any other thread reads the clock.
  void start_at(Host::time_point start) { start_ = start; }

  [[nodiscard]] Time now() const {
    constexpr auto kFurthest = static_cast<double>(kEndOfTime);
    const double time = Milliseconds(Host::now() - start_).count() / ms_for_each_ps_;
    return static_cast<Time>(std::clamp(time, -kFurthest, kFurthest));
  }

  [[nodiscard]] Milliseconds length_of(Time span) const {
    return Milliseconds(static_cast<double>(span) * ms_for_each_ps_);
  }

 private:
  double ms_for_each_ps_;
  Host::time_point start_;
};

}  // namespace oscillon::realtime
