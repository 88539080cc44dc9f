#pragma once

#include "io/text/scanner.hpp"
#include "problems/tsp/tsp.hpp"

namespace oscillon {

/// Whether the word that was found begins a line of a TSPLIB header.
bool at_tsplib_header(Scanner& in);

/// Reads a symmetric TSP, from its first line on.
Tsp read_tsplib(Scanner& in, const Warn& warn = {});

}  // namespace oscillon
