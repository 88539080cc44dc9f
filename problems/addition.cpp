#include "problems/addition.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "problems/coloring/edges.hpp"

namespace oscillon {

std::vector<Addition> arrange_additions(const Problem& problem, std::vector<Addition> additions) {
  std::ranges::stable_sort(additions, {}, &Addition::cycle);
  std::vector<Addition> arranged;
  std::set<Edge> added_edges;
  for (Addition& addition : additions) {
    if (auto* graph = std::get_if<Graph>(&addition.constraints)) {
      const auto& first = std::get<Graph>(problem);
      graph->vertices = first.vertices;
      std::erase_if(graph->edges, [&](Edge edge) {
        return std::ranges::binary_search(first.edges, edge) || !added_edges.insert(edge).second;
      });
    } else {
      std::get<Cnf>(addition.constraints).variables = std::get<Cnf>(problem).variables;
    }
    if (arranged.empty() || arranged.back().cycle != addition.cycle) {
      arranged.push_back(std::move(addition));
    } else {
      arranged.back().constraints = joined(std::move(arranged.back().constraints), {&addition, 1});
    }
  }
  return arranged;
}

Problem joined(Problem problem, std::span<const Addition> additions) {
  if (auto* graph = std::get_if<Graph>(&problem)) {
    for (const Addition& addition : additions) {
      const std::vector<Edge>& edges = std::get<Graph>(addition.constraints).edges;
      graph->edges.insert(graph->edges.end(), edges.begin(), edges.end());
    }
    sort_distinct(graph->edges);
    return problem;
  }
  for (const Addition& addition : additions) {
    const Jagged<Literal>& clauses = std::get<Cnf>(addition.constraints).clauses;
    for (std::uint32_t clause = 0; clause < clauses.size(); ++clause)
      std::get<Cnf>(problem).clauses.push_row(clauses[clause]);
  }
  return problem;
}

}  // namespace oscillon
