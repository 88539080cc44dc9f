#include "problems/chip/coloring_wiring.hpp"

#include "problems/chip/node.hpp"
#include "problems/coloring/check.hpp"

// Colouring on the prototype chip (Mostafa, Müller and Indiveri, 2015, Figure 9b). A conflict only ever sends
// a node to one of its first two states, so a vertex has a node for each pair of colours.

namespace oscillon {
namespace {

/// The nodes of one vertex. Member 0 is the main node, and the others are its helpers.
struct Team {
  explicit Team(std::uint32_t wanted_colors) : colors(wanted_colors), members((wanted_colors + 1) / 2) {}

  std::uint32_t colors;
  std::uint32_t members;
  std::uint32_t states = 2 * members;

  /// The state that stands for a colour. Helper j begins with the colours 2j + 1 and 2j.
  [[nodiscard]] std::uint32_t state_of(std::uint32_t member, Value color) const {
    return member == 0 ? color : (states + 2 * member + 1 - color) % states;
  }
  [[nodiscard]] Port forcing(std::uint32_t member, Value color) const {
    return allowing(state_of(member, color));
  }
  /// With an odd number of colours, the spare one is always excluded too.
  [[nodiscard]] Port excluding(std::uint32_t member, Value color) const {
    const Port spare = colors < states ? forcing(member, colors) : 0;
    return (allowing(states) - 1) & ~forcing(member, color) & ~spare;
  }
  /// See ChipVariable::announcement.
  [[nodiscard]] std::uint32_t outputs(std::uint32_t member) const {
    return member == 0 && members > 1 ? 2 * states : states;
  }
};

}  // namespace

NetworkSize chip_coloring_size(const Graph& graph, std::uint32_t colors) {
  const Team team(colors);
  const std::uint64_t vertices = graph.vertices;
  const std::uint64_t nodes = vertices * team.members;
  const std::uint64_t outlets = vertices * team.outputs(0) + (nodes - vertices) * team.states;
  return {.nodes = nodes,
          .outlets = outlets,
          .lists = outlets,
          .targets = outlets * (team.members - 1) + 2 * graph.edges.size() * team.states * team.members,
          .memory_words = nodes};
}

std::uint64_t chip_coloring_cells(const Graph& graph, std::uint32_t colors) {
  return chip_coloring_size(graph, colors).nodes * (Team(colors).states / 2);
}

Network wire_chip_coloring(const Graph& graph, std::uint32_t colors) {
  const Team team(colors);
  const auto node_of = [&](NodeId vertex, std::uint32_t member) { return member * graph.vertices + vertex; };
  Network network;
  for (std::uint32_t member = 0; member < team.members; ++member) {
    for (NodeId vertex = 0; vertex < graph.vertices; ++vertex) {
      for (std::uint32_t output = 0; output < team.outputs(member); ++output)
        network.outlets.items.push_back(static_cast<ListId>(network.outlets.items.size()));
      network.end_node(member == 0 ? kChipVariableRule : kChipNodeRule, {team.states});
    }
  }

  const Jagged<NodeId> neighbours = neighbours_of(graph);
  const auto wire_inputs = [&](NodeId vertex, std::uint32_t member, const auto& add) {
    const NodeId node = node_of(vertex, member);
    for (Value color = 0; color < team.states; ++color) {
      for (const NodeId neighbour : neighbours[vertex])
        add(network.outlets[neighbour][color], Target{node, team.excluding(member, color)});
      const Target forced{node, team.forcing(member, color)};
      for (std::uint32_t sibling = 0; sibling < team.members; ++sibling) {
        if (sibling != member)
          add(network.outlets[node_of(vertex, sibling)][team.state_of(sibling, color)], forced);
      }
      if (member != 0) add(network.outlets[vertex][team.states + color], forced);
    }
  };
  network.lists = Jagged<Target>::grouped(network.outlets.items.size(), [&](auto add) {
    for (std::uint32_t member = 0; member < team.members; ++member) {
      for (NodeId vertex = 0; vertex < graph.vertices; ++vertex) wire_inputs(vertex, member, add);
    }
  });
  network.variables = graph.vertices;
  network.neighbour_lists = network.lists.size();
  return network;
}

}  // namespace oscillon
