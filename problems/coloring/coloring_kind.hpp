#pragma once

#include "problems/assignment_kind.hpp"
#include "problems/coloring/graph.hpp"

namespace oscillon {

/// Colouring a Graph.
const AssignmentKind& coloring_kind();

/// 0 if that is not given.
std::uint32_t colors_of(const ProblemOptions& options);

/// Otherwise a self loop is refused, since it leaves no colouring.
bool drops_self_loops(const ProblemOptions& options);
bool relabels(const ProblemOptions& options);

}  // namespace oscillon
