#pragma once

#include <memory>

#include "problems/goals/cost.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Counts from scratch, on the formula as written. Every answer passes through here.
std::int64_t violated_clauses(const Cnf& cnf, std::span<const Value> values);

bool has_empty_clause(const Cnf& cnf);

/// Follows the same count from flip to flip.
std::unique_ptr<Cost> follow_clauses(const Cnf& cnf, Share share);

}  // namespace oscillon
