#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Reads rows of two vertices, perhaps with a weight and other columns. Numbers count as in the problem that
/// the list joins, if any. Otherwise they count from 0 if any is 0, and else from 1. Any other text makes all
/// of them labels.
ListedGraph read_edge_list(Scanner& in, GraphReading& reading);

}  // namespace oscillon
