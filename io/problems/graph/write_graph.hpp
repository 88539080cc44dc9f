#pragma once

#include <string>

#include "problems/coloring/graph.hpp"

namespace oscillon {

/// Writes DIMACS, as write_bytes() writes a file.
void write_graph(const Graph& graph, const std::string& path, const std::string& comment);

}  // namespace oscillon
