#pragma once

#include <cstdint>
#include <vector>

#include "partition/adjacency.hpp"

namespace oscillon {

/// The side, 0 or 1, of each node, with about `first_share` of them on side 0. The graph must have an edge.
std::vector<std::uint8_t> metis_bisect(const Adjacency& graph, double first_share);

}  // namespace oscillon
