#pragma once

#include "model/network.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

/// A graph on chip nodes, for 2 to kMaxChipStates colours: the vertices' main nodes, then their first
/// helpers, and so on.
Network wire_chip_coloring(const Graph& graph, std::uint32_t colors);

NetworkSize chip_coloring_size(const Graph& graph, std::uint32_t colors);

std::uint64_t chip_coloring_cells(const Graph& graph, std::uint32_t colors);

}  // namespace oscillon
