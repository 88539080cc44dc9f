#pragma once

#include <string>
#include <vector>

#include "io/problems/graph/edge_rows.hpp"

// Whether a line of an edge list that starts with a `c` is a comment, as in DIMACS, or an edge from a label.

namespace oscillon {

struct LinesWithC {
  std::vector<EdgeAt> edges;
  std::vector<EdgeAt> comments;
};

/// Among labels all are edges. Among numbers all are comments, unless an option speaks for those that are
/// laid out as rows.
LinesWithC settle_lines_with_c(const EdgeRows& rows, const GraphReading& reading);

/// No line that may be an edge is passed over in silence, nor one that may be a comment taken.
void question_comments(const EdgeRows& rows, Separator separator, const std::string& file,
                       const GraphReading& reading);

}  // namespace oscillon
