#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/problems/numbering.hpp"

#include "problems/coloring/graph.hpp"
#include "problems/quadratic/quadratic.hpp"

namespace oscillon {

/// A graph as a file gives it, before it poses a problem. It has no self loops.
struct ListedGraph {
  /// Without edges, if they have weights.
  Graph graph;
  /// Then they are here, in the order and the direction in which they were listed.
  std::vector<WeightedPair> weighted = {};

  [[nodiscard]] bool has_weights() const { return !weighted.empty(); }
  /// Keeps each distinct edge once.
  void drop_weights();
  void give_unit_weights();
  void drop_self_loops();
};

struct GraphReading {
  bool drop_self_loops = false;
  /// Of the problem that the file adds to, if any.
  std::optional<Numbering> joins = std::nullopt;
  bool is_for_coloring = true;
  /// Whether weights are to be read also where a colouring skips or refuses them.
  bool wants_weights = false;
  /// Set to the number that the file gives its first vertex.
  std::uint32_t first_vertex = 1;
  /// Set if the file gives its vertices weights, which are skipped.
  bool skipped_vertex_weights = false;

  /// Why an edge from this vertex to itself is refused.
  [[nodiscard]] std::string self_loop_cause(std::int64_t vertex) const;
};

}  // namespace oscillon
