#pragma once

#include "model/network.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// The network of SatRules for a formula: its variables, then its clauses.
Network wire_sat(const Cnf& cnf);

/// At least the size of that network, found without making it.
NetworkSize sat_size(const Cnf& cnf);

}  // namespace oscillon
