#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Whether the lines ahead start with one of two numbers, and the next has three.
bool begins_gset(Scanner& in);
/// Reads the numbers of vertices and edges, and those edges. One without a weight has 1.
ListedGraph read_gset(Scanner& in, GraphReading& reading);

}  // namespace oscillon
