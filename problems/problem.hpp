#pragma once

#include <variant>

#include "problems/coloring/graph.hpp"
#include "problems/sat/cnf.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon {

/// An input as it was read.
using Problem = std::variant<Cnf, Graph, TableNetwork>;

}  // namespace oscillon
