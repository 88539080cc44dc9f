#pragma once

#include "model/network.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

/// The network of ColoringRules for a graph: a node for each vertex, which feeds its neighbours.
Network wire_coloring(const Graph& graph);

NetworkSize coloring_size(const Graph& graph, std::uint32_t colors);

}  // namespace oscillon
