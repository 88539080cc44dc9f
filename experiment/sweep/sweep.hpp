#pragma once

#include <functional>

#include "experiment/supervisor.hpp"
#include "experiment/sweep/part.hpp"
#include "experiment/sweep/plan.hpp"

namespace oscillon {

/// Each takes a file descriptor, of which a process usually has 1,024.
inline constexpr std::uint32_t kMaxJobs = 1000;

struct SweepOptions {
  std::string folder;
  /// 0 for as many as the cores allow.
  std::uint32_t jobs = 0;
  bool retry_failed = false;
  SweepPart part;
};

struct SweepProgress {
  std::size_t runs = 0;
  /// With those that failed, and those of earlier sittings.
  std::size_t done = 0;
  std::size_t failed = 0;
};

struct SweepOutcome {
  SweepProgress of_part;
  SweepProgress of_study;
  std::string summary;
  /// The study sets a fabric, but every network fitted one tile.
  bool fabric_was_idle = false;
};

/// Does the part's runs that the folder lacks, each in a process of its own. A wish to stop ends those under
/// way.
SweepOutcome run_sweep(const SweepPlan& plan, const SweepOptions& options, const Supervisor& supervisor,
                       const std::function<void(const SweepProgress&)>& on_progress);

}  // namespace oscillon
