#pragma once

#include <span>
#include <vector>

#include "model/ids.hpp"
#include "problems/problem.hpp"

namespace oscillon {

/// An input port has twelve bits to spare for the number of its addition.
inline constexpr std::size_t kMaxAdditions = 4095;

/// Clauses or edges that join a problem at the start of a cycle. A problem's additions are kept in rising
/// order, one for a cycle at most. They have its kind and its variables, and repeat no edge.
struct Addition {
  Cycle cycle;
  Problem constraints;
};

/// Brings additions of the problem's kind, which name none but its variables, into that form.
std::vector<Addition> arrange_additions(const Problem& problem, std::vector<Addition> additions);

/// The formula or graph with these additions in it.
Problem joined(Problem problem, std::span<const Addition> additions);

}  // namespace oscillon
