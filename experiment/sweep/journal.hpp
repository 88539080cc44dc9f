#pragma once

#include "experiment/sweep/child.hpp"
#include "experiment/sweep/plan.hpp"

// A sweep's runs as text: the lines of runs.jsonl, and results.csv. docs/sweeps.md has the formats.

namespace oscillon {

/// For each run its line of the journal, which is empty until the run is done.
using RunLines = std::vector<std::string>;

std::string format_run_line(const SweepPlan& plan, std::size_t run, const ChildOutcome& outcome);

struct RunMark {
  std::size_t run;
  bool failed;
};

/// Nothing if the line is damaged.
std::optional<RunMark> read_run_line(const std::string& line);

std::string format_results_csv(const SweepPlan& plan, const RunLines& lines);

}  // namespace oscillon
