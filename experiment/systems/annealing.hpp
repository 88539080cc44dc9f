#pragma once

#include <string>
#include <vector>

#include "experiment/systems/task.hpp"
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

/// Among the variables that are not fixed.
Couplings free_couplings(const Task& task);

/// For a run with no limit. Empty if it has a target.
std::string warning_of_endless_anneals(const ModelOptions& options);

}  // namespace oscillon
