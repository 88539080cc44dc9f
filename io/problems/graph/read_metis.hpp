#pragma once

#include "io/problems/graph/listed_graph.hpp"
#include "io/text/scanner.hpp"

namespace oscillon {

/// Reads the numbers of vertices and edges, and a line of neighbours for each vertex.
ListedGraph read_metis(Scanner& in, GraphReading& reading);

enum class MetisLikeness { kNone, kSoFar, kWhole };

/// How the lines ahead would fare. It has no mark, and its lines can pass for those of other formats.
MetisLikeness metis_likeness(Scanner& in);

}  // namespace oscillon
