#pragma once

#include "model/network.hpp"
#include "problems/assignment_kind.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// The network of SatVariable and SatClause for a formula: its variables, then its clauses.
Network wire_sat(const Cnf& cnf);

/// The same, followed by an AddedClause for each clause of the additions.
Network wire_growing_sat(const Problem& cnf, std::span<const Addition> additions);

/// At least the size of wire_sat's network, found without making it.
NetworkSize sat_size(const Cnf& cnf);

}  // namespace oscillon
