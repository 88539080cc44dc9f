#pragma once

#include <string>

#include "problems/coloring/graph.hpp"
#include "problems/sat/cnf.hpp"

// DIMACS writers. The path `-` is standard output, and a name that ends in .gz, .xz or .bz2 is compressed.
// A file appears only when it is whole, and never replaces another. The comment may have several lines.

namespace oscillon {

void write_cnf(const Cnf& cnf, const std::string& path, const std::string& comment);
void write_graph(const Graph& graph, const std::string& path, const std::string& comment);

}  // namespace oscillon
