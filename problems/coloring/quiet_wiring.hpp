#pragma once

#include "model/network.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/fixed_values.hpp"

namespace oscillon {

/// The network of QuietVertex for a graph: a node for each vertex, which feeds its neighbours that are not
/// fixed, each on inputs of its own.
Network wire_quiet_coloring(const Graph& graph, std::uint32_t colors, const FixedValues& fixed);

NetworkSize quiet_coloring_size(const Graph& graph, std::uint32_t colors);

}  // namespace oscillon
