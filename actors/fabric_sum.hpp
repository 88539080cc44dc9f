#pragma once

#include "actors/transport/transport.hpp"
#include "router/figures/tally.hpp"

namespace oscillon {

/// Returns the sum of all ranks' tallies on rank 0, and an empty one elsewhere. Every rank must call it.
/// However many ranks there are, none takes in much more than one row for each link.
FabricTally sum_fabric_tallies(Transport& transport, const SparseTally& own);

}  // namespace oscillon
