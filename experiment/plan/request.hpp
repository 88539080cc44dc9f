#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <optional>
#include <string>

#include "experiment/plan/options.hpp"
#include "model/reporting/progress.hpp"

namespace oscillon {

/// What the user asked for. Every rank has the same.
struct Request {
  /// A problem, a network file, a compiled network or a checkpoint folder, by command.
  std::string input;
  bool drop_self_loops = false;
  /// The fabric is read on rank 0, into ModelOptions::fabric.
  std::string fabric = "tree";
  std::vector<std::string> fabric_params;
  ModelOptions model;
  GivenOptions given;
  HostOptions host;
};

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

inline constexpr double kSecondsBetweenProgress = 0.25;

struct RunProgress {
  Cycle cycles;
  std::optional<std::int64_t> violated;
  std::uint64_t delivered;
  std::optional<std::int64_t> best_length = std::nullopt;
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
  /// Called a few times a second.
  std::function<void(const RunProgress&)> on_progress;
  std::function<void(const std::string&)> on_warning;

  void warn(const std::string& text) const {
    if (on_warning) on_warning(text);
  }
};

}  // namespace oscillon
