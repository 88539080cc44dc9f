#pragma once

#include <functional>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// Runs `program` as each MPI rank of a simulated cluster, one to a host. The ranks take turns on the
/// calling thread, and share all globals. A process can do this once.
void simulate_cluster(Rank ranks, const std::function<void()>& program);

}  // namespace oscillon
