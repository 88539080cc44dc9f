#pragma once

#include <string>
#include <vector>

#include "experiment/systems/solver.hpp"
#include "problems/quadratic/cooling.hpp"

// What the network `ising` and the baseline `anneal` have in common.

namespace oscillon {

std::vector<const ProblemKind*> annealed_kinds();

/// The length of the first anneal and the factors on its temperatures, and then `more`.
std::vector<Parameter> annealing_parameters(std::vector<Parameter> more = {});

/// In cycles. Each further one is twice as long as the last.
Cycle first_anneal(const ModelOptions& options);

/// Those that the weights gave, with the user's factors.
Temperatures adjusted(Temperatures temperatures, const ModelOptions& options);

/// For a run that nothing would end.
inline constexpr const char* kAnnealsWithoutEnd =
    "this anneals again and again until Ctrl-C; to set a limit, give --cycles, --time-limit or --target";

}  // namespace oscillon
