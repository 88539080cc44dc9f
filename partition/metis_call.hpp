#pragma once

#include "partition/adjacency.hpp"

namespace oscillon {

/// Puts about `first_share` of the nodes' weight on side 0. The graph must be small, and have an edge.
/// Asked for just two parts, METIS neither divides by zero nor prints complaints to standard output.
Sides metis_bisect(const WeightedGraph& graph, double first_share);

}  // namespace oscillon
