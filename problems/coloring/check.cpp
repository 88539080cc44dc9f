#include "problems/coloring/check.hpp"

#include <algorithm>

namespace oscillon {
namespace {

class EdgeObjective final : public Objective {
 public:
  explicit EdgeObjective(const Graph& graph) : graph_(graph), neighbours_(neighbours_of(graph)) {}

  std::int64_t reset(std::span<const Value> colors) override { return violated_edges(graph_, colors); }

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
  const Graph& graph_;
  Jagged<NodeId> neighbours_;
};

}  // namespace

Jagged<NodeId> neighbours_of(const Graph& graph) {
  return Jagged<NodeId>::grouped(graph.vertices, [&](auto add) {
    for (const Edge edge : graph.edges) {
      add(edge.low, edge.high);
      add(edge.high, edge.low);
    }
  });
}

std::int64_t violated_edges(const Graph& graph, std::span<const Value> colors) {
  return std::ranges::count_if(graph.edges, [&](Edge edge) { return colors[edge.low] == colors[edge.high]; });
}

std::unique_ptr<Objective> follow_edges(const Graph& graph) {
  return std::make_unique<EdgeObjective>(graph);
}

}  // namespace oscillon
