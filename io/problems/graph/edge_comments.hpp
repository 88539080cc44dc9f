#pragma once

#include <string>

#include "io/problems/graph/edge_rows.hpp"

// Whether a line of an edge list that starts with a `c` is a comment, as in DIMACS, or an edge from a label.

namespace oscillon {

/// Among labels all are edges. Among numbers all are comments, unless one is laid out as a row and an option
/// speaks for it.
bool are_c_lines_edges(const EdgeRows& rows, const GraphReading& reading);

/// No line that may be an edge is passed over in silence, nor one that may be a comment taken.
void question_comments(const EdgeRows& rows, Separator separator, const std::string& file,
                       const GraphReading& reading);

}  // namespace oscillon
