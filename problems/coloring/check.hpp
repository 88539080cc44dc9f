#pragma once

#include <memory>

#include "model/containers/jagged.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/goals/cost.hpp"

namespace oscillon {

/// By vertex, in rising order.
Jagged<NodeId> neighbours_of(const Graph& graph);

/// Counts from scratch the edges whose ends have one colour. Every answer passes through here.
std::int64_t violated_edges(const Graph& graph, std::span<const Value> colors);

/// Appends edges [first, end).
void list_edges(const Graph& graph, std::size_t first, std::size_t end, Constraints& edges);

/// Follows the same count from change to change.
std::unique_ptr<Cost> follow_edges(const Constraints& edges, NodeId vertices);

}  // namespace oscillon
