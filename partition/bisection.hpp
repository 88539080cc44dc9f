#pragma once

#include <array>
#include <cstdint>
#include <functional>

#include "partition/adjacency.hpp"

namespace oscillon {

/// The most nodes that each side may hold.
using Capacities = std::array<std::uint64_t, 2>;

/// Parts a graph without weights in two, with few edges between the sides. The nodes must fit the capacities.
/// `pulse` is called between the passes over a large graph, on the calling thread.
Sides bisect(const WeightedGraph& graph, Capacities capacities, std::uint32_t threads,
             const std::function<void()>& pulse);

}  // namespace oscillon
