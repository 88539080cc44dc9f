#pragma once

#include <memory>
#include <string>
#include <vector>

#include "experiment/systems/solver.hpp"

namespace oscillon {

const std::vector<std::unique_ptr<Solver>>& all_solvers();

/// Adds one to those, before any run begins. Refuses a name that is taken, unless one of ours yields it.
void add_solver(std::unique_ptr<Solver> solver);

/// Null for an unknown name.
const Solver* find_solver(const std::string& name);

/// Refuses an unknown name.
const Solver& solver_named(const std::string& name);

/// The first network that lists this input first, or else the first that takes it. Null if there is none.
const Solver* default_solver(const ProblemKind& input);

/// The one of that name, but an empty name gives the default.
const Solver& solver_for(const ProblemKind& input, const std::string& name);

/// Whether there is a solver of this name that makes no network.
bool names_baseline(const std::string& name);

/// The names of those that pass a test, with commas between.
std::string solver_names(bool (*passes)(const Solver&));

}  // namespace oscillon
