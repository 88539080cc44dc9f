#include "problems/coloring/quiet_wiring.hpp"

#include <fmt/format.h>

#include "problems/coloring/paper_wiring.hpp"
#include "problems/coloring/quiet_rule.hpp"

namespace oscillon {

NetworkSize quiet_coloring_size(const Graph& graph, std::uint32_t colors) {
  NetworkSize size = coloring_size(graph, colors);
  size.memory_words = size.nodes * QuietVertex::Node::words_for(colors) + size.targets;
  return size;
}

Network wire_quiet_coloring(const Graph& graph, std::uint32_t colors, const FixedValues& fixed) {
  const QuietVertex rule{{}, colors};
  Network network = wire_coloring(graph);
  deafen(network, fixed);

  std::vector<Word> neighbours(graph.vertices);
  const auto give_inputs_to = [&](NodeId source) {
    for (Target& target : network.lists[source]) {
      if (neighbours[target.node] == rule.most_neighbours()) {
        throw UserError(fmt::format("with {} colours, coloring-quiet takes at most {} neighbours of a vertex",
                                    colors, rule.most_neighbours()));
      }
      target.port = rule.inputs_of(neighbours[target.node]++);
    }
  };
  for (const FixedValues::Entry entry : fixed.entries()) give_inputs_to(entry.variable);
  const std::vector<Word> fixed_neighbours = neighbours;
  for (NodeId vertex = 0; vertex < graph.vertices; ++vertex) {
    if (!fixed.value_of(vertex)) give_inputs_to(vertex);
  }

  network.settings = {};
  for (NodeId vertex = 0; vertex < graph.vertices; ++vertex)
    network.settings.push_row({neighbours[vertex], fixed_neighbours[vertex]});
  return network;
}

}  // namespace oscillon
