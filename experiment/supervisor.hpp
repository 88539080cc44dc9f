#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "model/ids.hpp"
#include "model/reporting/progress.hpp"
#include "model/reporting/stopwatch.hpp"

namespace oscillon {

struct RunProgress {
  Cycle cycles;
  /// In the goal's words; it may have none.
  std::string standing;
  std::uint64_t delivered;
};

/// The line between a run and whoever started it. The functions are called on rank 0, and may be empty.
struct Supervisor {
  /// Time limits count from here.
  Clock::time_point started = Clock::now();
  /// Either may be set at any time on any rank, also by a signal handler, and acts when the cycle ends.
  std::atomic<bool> stop_wanted = false;
  std::atomic<bool> checkpoint_wanted = false;

  StageProgress on_stage;
  /// Called on every rank once the network is placed. From then on, stop_wanted is heeded.
  std::function<void()> on_placed;
  /// Called on every rank between two steps, for a supervisor that must look for its signals itself.
  std::function<void()> on_step;
  /// Called a few times a second.
  std::function<void(const RunProgress&)> on_progress;
  std::function<void(const std::string&)> on_warning;

  void warn(const std::string& text) const {
    if (on_warning) on_warning(text);
  }
};

}  // namespace oscillon
