#pragma once

#include "model/network.hpp"
#include "oscillon/system.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Runs the user's wiring, but only counts.
NetworkSize measure_wiring(const api::SatSystem& system, const Cnf& cnf);

/// Runs the user's wiring, and refuses whatever the engines could not run.
Network build_wiring(const api::SatSystem& system, const Cnf& cnf);

}  // namespace oscillon
