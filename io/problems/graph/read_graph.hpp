#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Whether the scanner stands at a name that a header of DIMACS or of PACE gives graphs.
bool at_graph_word(Scanner& in);
/// Reads the header from there on, and the edges.
ListedGraph read_dimacs_graph(Scanner& in, GraphReading& reading);

/// Whether the word that was found starts a binary DIMACS graph: a lone number, then comments or a `p` line.
bool at_binary_graph(Scanner& in);
ListedGraph read_binary_graph(Scanner& in, GraphReading& reading);

}  // namespace oscillon
