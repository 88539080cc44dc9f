#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <vector>

#include "partition/adjacency.hpp"

namespace oscillon {

/// The most nodes that each side may hold.
using Capacities = std::array<std::uint64_t, 2>;

/// What an edge between the sides costs, where there are pulls.
inline constexpr std::int32_t kEdgeInPulls = 8;
/// For each node, how much more it costs on side 1 than on side 0. Empty where the sides have no places.
using Pulls = std::vector<std::int32_t>;

/// Parts a graph without weights in two, with few edges between the sides, and with the nodes where they are
/// pulled. The nodes must fit the capacities.
/// `pulse` is called between the passes over a large graph, on the calling thread.
Sides bisect(const WeightedGraph& graph, const Pulls& pulls, Capacities capacities, std::uint32_t threads,
             const std::function<void()>& pulse);

}  // namespace oscillon
