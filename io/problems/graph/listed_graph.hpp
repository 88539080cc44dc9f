#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/problems/label_index.hpp"
#include "io/problems/numbering.hpp"
#include "io/problems/weighted_lines.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/quadratic/quadratic.hpp"

namespace oscillon {

/// A graph as a file gives it, before it poses a problem. Until it is tidied, its edges have the order and
/// the direction in which they were listed, and may be self loops.
struct ListedGraph {
  /// Without edges, if they have weights.
  Graph graph;
  /// Then they are here.
  std::vector<WeightedPair> weighted = {};
  Labels labels = nullptr;

  [[nodiscard]] bool has_weights() const { return !weighted.empty(); }
  [[nodiscard]] std::size_t edge_count() const { return graph.edges.size() + weighted.size(); }
  [[nodiscard]] Edge edge(std::size_t index) const {
    return has_weights() ? Edge{weighted[index].low, weighted[index].high} : graph.edges[index];
  }
  /// Once any edge has a weight, the others have 1.
  void add(std::uint32_t one, std::uint32_t other, std::optional<double> weight = std::nullopt) {
    if (weight && !has_weights()) give_unit_weights();
    if (weight || has_weights()) return weighted.push_back({one, other, weight.value_or(1)});
    graph.edges.push_back({one, other});
  }
  /// In the order of the list.
  void for_each_end(const auto& visit) {
    const auto visit_all = [&](auto& edges) {
      for (auto& edge : edges) {
        visit(edge.low);
        visit(edge.high);
      }
    };
    visit_all(graph.edges);
    visit_all(weighted);
  }

  /// Drops self loops, and brings edges without weights into the order of a Graph.
  void tidy();
  /// It tidies too.
  void drop_weights();
  void give_unit_weights();
  /// Of the weighted edges that join the same two vertices.
  void keep_first_of_repeats();
};

struct GraphReading {
  bool drop_self_loops = false;
  /// Whether even numbers are labels.
  bool relabels = false;
  /// What --header says.
  std::optional<bool> has_header = std::nullopt;
  bool is_format_named = false;
  /// Of the problem that the file adds to, if any.
  std::optional<Numbering> joins = std::nullopt;
  std::optional<LabelIndex> joined_labels = std::nullopt;
  bool is_for_coloring = true;
  /// Whether weights would count, or would choose the problem.
  bool heeds_weights = false;
  /// Whether they are to be read also where a colouring skips or refuses them.
  bool wants_weights = false;
  Warn warn = [](const std::string& /*warning*/) {};

  /// Set to the number that the file gives its first vertex.
  std::uint32_t first_vertex = 1;
  /// Set if the file gives its vertices weights, which are skipped.
  bool skipped_vertex_weights = false;

  /// Why an edge from this vertex to itself is refused.
  [[nodiscard]] std::string self_loop_cause(const std::string& vertex) const;
  [[nodiscard]] std::string self_loop_cause(std::int64_t vertex) const {
    return self_loop_cause(std::to_string(vertex));
  }
};

}  // namespace oscillon
