#pragma once

#include <optional>

#include "io/problems/dimacs_header.hpp"
#include "io/problems/numbering.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

struct GraphReading {
  bool drop_self_loops = false;
  /// Of the problem that the file adds to, if any.
  std::optional<Numbering> joins = std::nullopt;
  /// Set to the number that the file gives its first vertex.
  std::uint32_t first_vertex = 1;
};

/// Whether the scanner stands at a name that a DIMACS header gives graphs.
bool at_graph_word(Scanner& in);
/// Reads the header from there on, and the `e` lines.
Graph read_dimacs_graph(Scanner& in, GraphReading& reading);

/// Whether the word that was found starts a binary DIMACS graph: a lone number, then comments or a `p` line.
bool at_binary_graph(Scanner& in);
Graph read_binary_graph(Scanner& in, GraphReading& reading);

/// Whether an edge list starts at the word that was found. Steps over its column names, if it has any.
bool begins_edge_list(Scanner& in);
/// Reads lines of two vertex numbers. They count as in the problem that the list joins, if any. Otherwise
/// they count from 0 if any is 0, and else from 1.
Graph read_edge_list(Scanner& in, GraphReading& reading);

}  // namespace oscillon
