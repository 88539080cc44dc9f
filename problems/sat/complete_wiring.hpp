#pragma once

#include "model/network.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// The complete network for a formula: its variables, then its clauses, then the proof node.
Network wire_complete_sat(const Cnf& cnf);

/// At least the size of that network, found without making it.
NetworkSize complete_sat_size(const Cnf& cnf);

}  // namespace oscillon
