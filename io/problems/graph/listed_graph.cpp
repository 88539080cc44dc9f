#include "io/problems/graph/listed_graph.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "problems/coloring/edges.hpp"

namespace oscillon {

void ListedGraph::tidy() {
  const auto is_loop = [](const auto& edge) { return edge.low == edge.high; };
  std::erase_if(graph.edges, is_loop);
  std::erase_if(weighted, is_loop);
  for (Edge& edge : graph.edges) edge = edge_between(edge.low, edge.high);
  sort_distinct(graph.edges);
}

void ListedGraph::drop_weights() {
  graph.edges.reserve(weighted.size());
  for (const WeightedPair& edge : std::exchange(weighted, {})) graph.edges.push_back({edge.low, edge.high});
  tidy();
}

void ListedGraph::give_unit_weights() {
  weighted.reserve(graph.edges.size());
  for (const Edge edge : std::exchange(graph.edges, {})) weighted.push_back({edge.low, edge.high, 1});
}

void ListedGraph::keep_first_of_repeats() {
  std::vector<Edge> distinct;
  distinct.reserve(weighted.size());
  for (const WeightedPair& edge : weighted) distinct.push_back(edge_between(edge.low, edge.high));
  sort_distinct(distinct);
  if (distinct.size() == weighted.size()) return;
  std::vector<bool> is_seen(distinct.size());
  std::erase_if(weighted, [&](const WeightedPair& edge) {
    auto seen =
        is_seen[std::ranges::lower_bound(distinct, edge_between(edge.low, edge.high)) - distinct.begin()];
    const bool is_repeat = seen;
    seen = true;
    return is_repeat;
  });
}

std::string GraphReading::self_loop_cause(const std::string& vertex) const {
  return fmt::format("vertex {} has an edge to itself{}; --drop-self-loops ignores such edges", vertex,
                     is_for_coloring ? ", so no colouring exists" : "");
}

}  // namespace oscillon
