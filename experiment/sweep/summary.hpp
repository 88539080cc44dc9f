#pragma once

#include "experiment/sweep/journal.hpp"

// What a sweep tells its user at the end.

namespace oscillon {

/// Whether some runs give figures for their fabric, and none of those had a link.
bool had_no_links(const RunLines& lines);

/// The medians of each combination.
std::string format_summary(const SweepPlan& plan, const RunLines& lines);

}  // namespace oscillon
