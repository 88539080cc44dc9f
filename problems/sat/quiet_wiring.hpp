#pragma once

#include "model/network.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// The network of QuietVariable and QuietClause for a formula: its variables, then its clauses.
Network wire_quiet_sat(const Cnf& cnf);

/// At least the size of that network, found without making it.
NetworkSize quiet_sat_size(const Cnf& cnf);

}  // namespace oscillon
