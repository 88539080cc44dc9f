#include "problems/coloring/check.hpp"

#include <algorithm>

namespace oscillon {
namespace {

Jagged<NodeId> neighbours_along(NodeId vertices, std::span<const Edge> edges) {
  return Jagged<NodeId>::grouped(vertices, [&](auto add) {
    for (const Edge edge : edges) {
      add(edge.low, edge.high);
      add(edge.high, edge.low);
    }
  });
}

class EdgeCost final : public Cost {
 public:
  EdgeCost(NodeId vertices, std::span<const Edge> edges) : neighbours_(neighbours_along(vertices, edges)) {}

  std::int64_t reset(std::span<const Value> colors) override {
    std::int64_t ends = 0;
    for (NodeId vertex = 0; vertex < neighbours_.size(); ++vertex)
      ends += std::ranges::count(neighbours_[vertex], colors[vertex],
                                 [&](NodeId other) { return colors[other]; });
    return ends / 2;
  }

  std::int64_t change(std::span<const Value> colors, NodeId vertex, Value old_color) override {
    std::int64_t rise = 0;
    for (const NodeId neighbour : neighbours_[vertex]) {
      rise += (colors[neighbour] == colors[vertex] ? 1 : 0) - (colors[neighbour] == old_color ? 1 : 0);
    }
    return rise;
  }

  void expect(std::span<const Record> changes) const override {
    for (const Record& change : changes) __builtin_prefetch(&neighbours_.starts[change.node]);
    for (const Record& change : changes) __builtin_prefetch(neighbours_[change.node].data());
  }

 private:
  Jagged<NodeId> neighbours_;
};

}  // namespace

Jagged<NodeId> neighbours_of(const Graph& graph) {
  return neighbours_along(graph.vertices, graph.edges);
}

std::int64_t violated_edges(const Graph& graph, std::span<const Value> colors) {
  return std::ranges::count_if(graph.edges, [&](Edge edge) { return colors[edge.low] == colors[edge.high]; });
}

std::unique_ptr<Cost> follow_edges(const Graph& graph, Share share) {
  const std::span<const Edge> edges = graph.edges;
  return std::make_unique<EdgeCost>(
      graph.vertices, edges.first(share.end_of(edges.size())).subspan(share.first_of(edges.size())));
}

}  // namespace oscillon
