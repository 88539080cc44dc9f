#pragma once

#include "model/network.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// The layers of the Loihi solver for a formula.
Network wire_spiking_sat(const Cnf& cnf);

/// At least the size of that network, found without making it.
NetworkSize spiking_sat_size(const Cnf& cnf);

/// The paper's equation 1.
constexpr std::uint64_t neurons_for(std::uint64_t variables, std::uint64_t clauses) {
  return 14 + clauses + 12 * variables;
}

}  // namespace oscillon
