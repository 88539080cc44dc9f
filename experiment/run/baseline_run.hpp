#pragma once

#include <memory>

#include "experiment/run/run.hpp"
#include "experiment/systems/baseline.hpp"

namespace oscillon {

/// The search of the task's baseline, in this process alone. Its cycle is a flip or a sweep.
std::unique_ptr<Run> make_baseline_run(const Task& task, const Standing& start);

}  // namespace oscillon
