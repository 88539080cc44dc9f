#include "problems/coloring/check.hpp"

#include <algorithm>

namespace oscillon {
namespace {

/// `for_each_edge(visit)` calls visit(one end, the other).
Jagged<NodeId> neighbours_along(NodeId vertices, const auto& for_each_edge) {
  return Jagged<NodeId>::grouped(vertices, [&](auto add) {
    for_each_edge([&](NodeId one, NodeId other) {
      add(one, other);
      add(other, one);
    });
  });
}

class EdgeCost final : public Cost {
 public:
  EdgeCost(const Constraints& edges, NodeId vertices)
      : neighbours_(neighbours_along(vertices, [&](auto visit) {
          for (std::size_t edge = 0; edge < edges.size(); ++edge)
            visit(edges[edge][0].variable, edges[edge][1].variable);
        })) {}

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

  void expect(std::span<const Value> colors, std::span<const Change> changes) const override {
    for (const Change& change : changes) __builtin_prefetch(&neighbours_.starts[change.variable]);
    for (const Change& change : changes) __builtin_prefetch(neighbours_[change.variable].data());
    for (const Change& change : changes) {
      for (const NodeId neighbour : neighbours_[change.variable]) __builtin_prefetch(&colors[neighbour]);
    }
  }

 private:
  Jagged<NodeId> neighbours_;
};

}  // namespace

Jagged<NodeId> neighbours_of(const Graph& graph) {
  return neighbours_along(graph.vertices, [&](auto visit) {
    for (const auto [low, high] : graph.edges) visit(low, high);
  });
}

std::int64_t violated_edges(const Graph& graph, std::span<const Value> colors) {
  return std::ranges::count_if(graph.edges, [&](Edge edge) { return colors[edge.low] == colors[edge.high]; });
}

void list_edges(const Graph& graph, std::size_t first, std::size_t end, Constraints& edges) {
  for (const auto [low, high] : std::span(graph.edges).first(end).subspan(first)) {
    edges.items.push_back({low, 0});
    edges.items.push_back({high, 0});
    edges.end_row();
  }
}

std::unique_ptr<Cost> follow_edges(const Constraints& edges, NodeId vertices) {
  return std::make_unique<EdgeCost>(edges, vertices);
}

}  // namespace oscillon
