#pragma once

#include <memory>

#include "problems/goals/cost.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Counts from scratch, on the formula as written. Every answer passes through here.
std::int64_t violated_clauses(const Cnf& cnf, std::span<const Value> values);

std::uint32_t count_empty_clauses(const Cnf& cnf);

/// Appends clauses [first, end). A term's word is the value that makes its literal true.
void list_clauses(const Cnf& cnf, std::size_t first, std::size_t end, Constraints& clauses);

/// Follows the same count from flip to flip.
std::unique_ptr<Cost> follow_clauses(const Constraints& clauses, NodeId variables);

}  // namespace oscillon
