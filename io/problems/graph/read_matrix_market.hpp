#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Whether the opening comments hold its banner.
bool has_matrix_market_banner(Scanner& in);
/// Reads a square matrix as the graph that has an edge for each entry. Without a banner, it is taken as a
/// list of coordinates, with real values or none.
ListedGraph read_matrix_market(Scanner& in, GraphReading& reading);

}  // namespace oscillon
