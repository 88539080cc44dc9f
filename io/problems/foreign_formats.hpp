#pragma once

#include "io/text/scanner.hpp"

namespace oscillon {

/// Refuses, by name, a well-known format that starts at the word that was found. Its lines could otherwise
/// pass for labelled edges.
void refuse_foreign_format(Scanner& in);

}  // namespace oscillon
