#include "io/problems/graph/listed_graph.hpp"

#include <fmt/format.h>

#include <utility>

#include "problems/coloring/edges.hpp"

namespace oscillon {

void ListedGraph::drop_weights() {
  graph.edges.reserve(weighted.size());
  for (const WeightedPair& edge : std::exchange(weighted, {}))
    graph.edges.push_back(edge_between(edge.low, edge.high));
  sort_distinct(graph.edges);
}

void ListedGraph::give_unit_weights() {
  weighted.reserve(graph.edges.size());
  for (const Edge edge : std::exchange(graph.edges, {})) weighted.push_back({edge.low, edge.high, 1});
}

void ListedGraph::drop_self_loops() {
  const auto is_loop = [](const auto& edge) { return edge.low == edge.high; };
  std::erase_if(graph.edges, is_loop);
  std::erase_if(weighted, is_loop);
}

std::string GraphReading::self_loop_cause(std::int64_t vertex) const {
  return fmt::format("vertex {} has an edge to itself{}; --drop-self-loops ignores such edges", vertex,
                     is_for_coloring ? ", so no colouring exists" : "");
}

}  // namespace oscillon
