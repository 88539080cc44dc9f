#pragma once

#include "io/problems/dimacs_header.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Reads the clauses that follow a header. Tautologies aside, it refuses one of more distinct literals than
/// `longest_clause`, which is the limit of the chosen system.
Cnf read_cnf(Scanner& in, const DimacsHeader& header, std::uint32_t longest_clause = kMaxClauseLength);

}  // namespace oscillon
