#pragma once

#include "experiment/sweep/plan.hpp"

// The text of a sweep's study.json. docs/sweeps.md has the format.

namespace oscillon {

/// All that tells this study from another.
std::string format_manifest(const SweepPlan& plan);

/// How a stored manifest differs from the plan's. Empty if it does not.
std::string manifest_difference(const SweepPlan& plan, const std::string& stored);

}  // namespace oscillon
