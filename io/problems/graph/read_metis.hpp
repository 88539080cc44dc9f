#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Reads the numbers of vertices and edges, and a line of neighbours for each vertex.
ListedGraph read_metis(Scanner& in, GraphReading& reading);

struct MetisLikeness {
  /// Whether they are a whole graph, and not just the start of one.
  bool is_whole;
  std::uint32_t vertices;
};

/// Nothing unless the lines ahead read as METIS. It has no mark, and its lines can pass for those of other
/// formats.
std::optional<MetisLikeness> metis_likeness(Scanner& in);

}  // namespace oscillon
