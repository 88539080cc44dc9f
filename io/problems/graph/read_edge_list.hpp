#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Whether an edge list, or a line with its column names, starts at the word that was found.
bool begins_edge_list(Scanner& in);
/// Reads lines of two vertex numbers, all with a weight or none. They count as in the problem that the list
/// joins, if any. Otherwise they count from 0 if any is 0, and else from 1.
ListedGraph read_edge_list(Scanner& in, GraphReading& reading);

/// Whether a line of two numbers starts at the word that was found, and the next has three.
bool begins_gset(Scanner& in);
/// Reads the numbers of vertices and edges, and those edges. One without a weight has 1.
ListedGraph read_gset(Scanner& in, GraphReading& reading);

}  // namespace oscillon
