#pragma once

#include "io/text/scanner.hpp"

namespace oscillon {

/// Whether the lines ahead start with a number, or with a row of cells.
bool begins_edge_list(Scanner& in);

}  // namespace oscillon
