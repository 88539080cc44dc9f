#pragma once

#include <cstdint>

namespace oscillon {

/// Of many waits, in milliseconds of wall time.
struct WaitFigures {
  double median = 0;
  double p99 = 0;
  double most = 0;
};

/// How well the host kept time in a real-time run.
struct Timing {
  double period_ms = 0;
  std::uint64_t ticks = 0;
  /// Left out because their nodes were more than a cycle behind.
  std::uint64_t missed_ticks = 0;
  /// Events dropped for lack of room, counted at targets.
  std::uint64_t shed = 0;
  /// From a tick's deadline until its node takes it.
  WaitFigures lateness;
  /// From an emission until a target takes it.
  WaitFigures latency;
};

}  // namespace oscillon
