#pragma once

#include <memory>
#include <vector>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// The ends of a transport inside one process, one for each rank. A lone process uses a single one, and
/// tests run a thread on each of several to imitate MPI.
std::vector<std::unique_ptr<Transport>> make_local_transports(Rank ranks);

}  // namespace oscillon
