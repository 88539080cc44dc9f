#pragma once

#include "experiment/plan/load.hpp"
#include "io/results/result.hpp"

namespace oscillon {

/// Adds what the result owes to its system: the colouring of an encoded graph, and the fit on the chip.
void complete_for_system(const LoadedInput& input, Result& result);

}  // namespace oscillon
