#include "problems/coloring/paper_wiring.hpp"

#include "problems/coloring/growing_vertex.hpp"

namespace oscillon {

NetworkSize coloring_size(const Graph& graph, std::uint32_t colors) {
  const std::uint64_t vertices = graph.vertices;
  return {.nodes = vertices,
          .outlets = vertices,
          .lists = vertices,
          .targets = 2 * graph.edges.size(),
          .memory_words = vertices * (1 + colors)};
}

Network wire_coloring(const Graph& graph) {
  Network network;
  network.variables = graph.vertices;
  network.neighbour_lists = graph.vertices;
  for (NodeId vertex = 0; vertex < graph.vertices; ++vertex) {
    network.outlets.items.push_back(vertex);
    network.end_node(0);
  }
  // The edges are sorted, so each list comes out in rising order. The route's code is the whole port.
  network.lists = Jagged<Target>::grouped(graph.vertices, [&](auto add) {
    for (const Edge edge : graph.edges) {
      add(edge.low, Target{edge.high, 0});
      add(edge.high, Target{edge.low, 0});
    }
  });
  return network;
}

Network wire_growing_coloring(const Problem& graph, std::span<const Addition> additions) {
  static_assert(GrowingVertex::inputs_of(kMaxAdditions) + GrowingVertex::kMaxColors <= kMaxPort);
  Network network = wire_coloring(joined(graph, additions).as<Graph>());
  const auto port_between = [&](NodeId from, NodeId to) -> Port& {
    return std::ranges::lower_bound(network.lists[from], to, {}, &Target::node)->port;
  };
  for (std::uint32_t number = 1; number <= additions.size(); ++number) {
    for (const auto [low, high] : additions[number - 1].constraints.as<Graph>().edges)
      port_between(low, high) = port_between(high, low) = GrowingVertex::inputs_of(number);
  }
  return network;
}

}  // namespace oscillon
