#pragma once

#include <memory>
#include <string>
#include <vector>

#include "experiment/systems/solver.hpp"

namespace oscillon {

/// Each lasts as long as the process, also once another has taken its place.
std::vector<const Solver*> all_solvers();

enum class Namesake { kRefuse, kReplace };

/// Adds one to those. Ours keep their names, unless they yield them; `namesake` is for an earlier user's.
void add_solver(const std::shared_ptr<const Solver>& solver, Namesake namesake = Namesake::kRefuse);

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
