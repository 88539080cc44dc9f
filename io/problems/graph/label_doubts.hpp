#pragma once

#include <string>

#include "io/problems/graph/listed_graph.hpp"
#include "io/problems/graph/vertex_names.hpp"

// An edge list takes any text as a label, and so would hide a damaged number. These speak up instead.

namespace oscillon {

/// For a list whose vertices are to be labels, and whose edges still hold their codes.
void question_labels(const VertexNames& names, ListedGraph& listed, const std::string& file,
                     const GraphReading& reading);

/// For one whose vertices are numbers, from 0.
void question_numbers(ListedGraph& listed, const std::string& file, const GraphReading& reading);

}  // namespace oscillon
