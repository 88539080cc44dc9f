#pragma once

#include <variant>

#include "problems/coloring/graph.hpp"
#include "problems/sat/cnf.hpp"
#include "problems/table/table_network.hpp"
#include "problems/tsp/tsp.hpp"

namespace oscillon {

/// An input as it was read.
using Problem = std::variant<Cnf, Graph, TableNetwork, Tsp>;

/// In the order of Problem's alternatives.
enum class ProblemKind { kCnf, kGraph, kTable, kTsp };

inline ProblemKind kind_of(const Problem& problem) {
  return static_cast<ProblemKind>(problem.index());
}

}  // namespace oscillon
