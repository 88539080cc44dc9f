#pragma once

#include <optional>

#include "io/problems/dimacs_header.hpp"
#include "io/problems/numbering.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

/// Reads the `e` lines that follow a header.
Graph read_dimacs_graph(Scanner& in, const DimacsHeader& header, bool drop_self_loops);

/// Whether the word that was found starts a binary DIMACS graph: a lone number, then comments or a `p` line.
bool at_binary_graph(Scanner& in);
Graph read_binary_graph(Scanner& in, bool drop_self_loops);

/// Reads lines of two vertex numbers. They count as in the problem that the list `joins`, if any. Otherwise
/// they count from 0 if any is 0, and else from 1; `base` is told which.
Graph read_edge_list(Scanner& in, bool drop_self_loops, const std::optional<Numbering>& joins,
                     std::uint32_t& base);

}  // namespace oscillon
