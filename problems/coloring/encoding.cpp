#include "problems/coloring/encoding.hpp"

#include <algorithm>

namespace oscillon {

Cnf encode_coloring(const Graph& graph, std::uint32_t colors) {
  const auto has = [&](NodeId vertex, Value color) {
    return static_cast<Literal>(vertex * colors + color + 1);
  };
  Cnf cnf{graph.vertices * colors, {}};
  for (NodeId vertex = 0; vertex < graph.vertices; ++vertex) {
    for (Value color = 0; color < colors; ++color) cnf.clauses.items.push_back(has(vertex, color));
    cnf.clauses.end_row();
  }
  for (const Edge edge : graph.edges) {
    for (Value color = 0; color < colors; ++color)
      cnf.clauses.push_row({-has(edge.low, color), -has(edge.high, color)});
  }
  return cnf;
}

FixedValues encode_fixed_colors(const FixedValues& fixed, std::uint32_t colors) {
  std::vector<FixedValues::Entry> entries;
  for (const auto [vertex, own] : fixed.entries()) {
    for (Value color = 0; color < colors; ++color)
      entries.push_back({vertex * colors + color, Value{color == own}});
  }
  return FixedValues(std::move(entries));
}

std::vector<Value> decode_colors(std::span<const Value> assignment, std::uint32_t colors) {
  std::vector<Value> decoded(assignment.size() / colors);
  for (std::size_t vertex = 0; vertex < decoded.size(); ++vertex) {
    const auto own = assignment.subspan(vertex * colors, colors);
    decoded[vertex] = static_cast<Value>(std::ranges::max_element(own) - own.begin());
  }
  return decoded;
}

}  // namespace oscillon
