#pragma once

#include "experiment/sweep/child.hpp"
#include "experiment/sweep/plan.hpp"

// What a sweep writes, as text. docs/sweeps.md has the formats.

namespace oscillon {

/// For each run its line of the journal, which is empty until the run is done.
using RunLines = std::vector<std::string>;

/// All that tells this study from another.
std::string format_manifest(const SweepPlan& plan);

/// How a stored manifest differs from the plan's. Empty if it does not.
std::string manifest_difference(const SweepPlan& plan, const std::string& stored);

std::string format_run_line(const SweepPlan& plan, std::size_t run, const ChildOutcome& outcome);

struct RunMark {
  std::size_t run;
  bool failed;
};

/// Nothing if the line is damaged.
std::optional<RunMark> read_run_line(const std::string& line);

std::string format_results_csv(const SweepPlan& plan, const RunLines& lines);

/// Whether some runs give figures for their fabric, and none of those had a link.
bool had_no_links(const RunLines& lines);

/// The medians of each combination.
std::string format_summary(const SweepPlan& plan, const RunLines& lines);

}  // namespace oscillon
