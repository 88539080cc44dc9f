#pragma once

#include "experiment/plan/load.hpp"
#include "io/oscillators/read_frequencies.hpp"

// From --frequencies FILE to the task's options, which then keep the values and need the file no more.

namespace oscillon {

/// Reads the file, if there is one, and warns of options that it makes idle. The list that it returns is for
/// require_fitting_frequencies(), and has handed its values to the task.
FrequencyList take_frequencies(const Request& request, Task& task, const Supervisor& supervisor);

/// There must be one for each node, or for each place on a tile. Call it before placing, for a quick refusal,
/// and after, when all is known.
void require_fitting_frequencies(const FrequencyList& list, const LoadedInput& input);

/// Once it is placed. Places that no node takes must not sway an anneal's pace, or the energy.
void drop_unused_frequencies(LoadedInput& input);

/// A resumed run does not need the file. But one that is given again must not have been edited.
void require_same_frequencies(const Request& request, const Task& task);

}  // namespace oscillon
