#pragma once

#include "io/text/dimacs_header.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

/// Reads the clauses that follow a header.
Cnf read_cnf(Scanner& in, const DimacsHeader& header);

}  // namespace oscillon
