#pragma once

#include "model/network.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// The relaxation circuit for a formula, in any mode: its variables, then its clauses.
Network wire_relaxation(const Cnf& cnf);

/// At least the size of that network, found without making it.
NetworkSize relaxation_size(const Cnf& cnf);

}  // namespace oscillon
