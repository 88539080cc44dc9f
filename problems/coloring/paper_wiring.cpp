#include "problems/coloring/paper_wiring.hpp"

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

}  // namespace oscillon
