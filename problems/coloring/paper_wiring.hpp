#pragma once

#include "model/network.hpp"
#include "problems/assignment_kind.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

/// The network of ColoringVertex for a graph: a node for each vertex, which feeds its neighbours.
Network wire_coloring(const Graph& graph);

/// The same for GrowingVertex, with the edges of the additions on inputs of their own.
Network wire_growing_coloring(const Problem& graph, std::span<const Addition> additions);

NetworkSize coloring_size(const Graph& graph, std::uint32_t colors);

}  // namespace oscillon
