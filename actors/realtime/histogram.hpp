#pragma once

#include <array>
#include <atomic>
#include <cstdint>

#include "actors/realtime/wall_clock.hpp"
#include "model/reporting/timing.hpp"

namespace oscillon::realtime {

/// Counts spans of time in bins under 1% wide. It is flat, so ranks can send it and add it up.
class Histogram {
 public:
  /// Any number of threads may call this at once.
  void add(Time span);
  /// These two are for when no thread adds.
  Histogram& operator+=(const Histogram& other);
  [[nodiscard]] WaitFigures figures(const WallClock& clock) const;

 private:
  /// Each doubling of the span has 2^kFineBits bins.
  static constexpr unsigned kFineBits = 7;

  [[nodiscard]] Time quantile(double share) const;

  std::array<std::uint64_t, (64 - kFineBits) << kFineBits> counts_{};
  Time most_ = 0;
};

}  // namespace oscillon::realtime
