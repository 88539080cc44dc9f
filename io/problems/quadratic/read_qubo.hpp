#pragma once

#include "io/problems/weighted_lines.hpp"

namespace oscillon {

/// Whether the scanner stands at the name that a DIMACS header gives a QUBO.
bool at_qubo_word(Scanner& in);
/// Reads qbsolv's format from there on. Variables count from 0, and each line counts once.
Quadratic read_qbsolv(Scanner& in, bool is_maximized);

/// Reads one triangle of a symmetric matrix, from 1, so that entries off the diagonal count twice.
Quadratic read_biqmac(Scanner& in, bool is_maximized, const Warn& warn);

}  // namespace oscillon
