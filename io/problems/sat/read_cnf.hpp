#pragma once

#include "io/problems/dimacs_header.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Whether the scanner stands at the name that a DIMACS header gives this format.
bool at_cnf_word(Scanner& in);

/// Reads a formula from there on. Tautologies aside, it refuses a clause of more distinct literals than
/// `longest_clause`, which is the limit of the chosen system.
Cnf read_cnf(Scanner& in, std::uint32_t longest_clause, const std::optional<Numbering>& joins);

/// Empty unless it has more distinct literals than that, and is no tautology.
std::string objection_to_length(std::span<const Literal> clause, std::uint32_t longest);

}  // namespace oscillon
