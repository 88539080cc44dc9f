#pragma once

#include <algorithm>
#include <functional>
#include <optional>

#include "problems/coloring/coloring_kind.hpp"
#include "tests/fuzz/properties.hpp"

namespace oscillon::fuzz {

/// Null unless it is a colouring.
inline const Graph* checked_graph(const std::optional<Problem>& problem, std::uint32_t most_vertices) {
  if (!problem || !problem->is(coloring_kind())) return nullptr;
  const Graph* graph = &problem->as<Graph>();
  require(graph->vertices <= most_vertices, "the vertices are within the limit");
  require(std::ranges::adjacent_find(graph->edges, std::greater_equal()) == graph->edges.end(),
          "edges are sorted and distinct");
  for (const Edge& edge : graph->edges) {
    require(edge.low < edge.high && edge.high < graph->vertices, "an edge joins two vertices");
  }
  return graph;
}

}  // namespace oscillon::fuzz
