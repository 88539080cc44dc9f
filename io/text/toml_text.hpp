#pragma once

#include <string>

#include "io/text/scanner.hpp"

namespace oscillon {

/// The rest of a text as strict TOML, line for line: UTF-8 with line feeds and plain spaces, without
/// comments, with quotes around bare names that have accents, and with `true` and `false` in lower case.
/// Refuses what passes the limits.
std::string read_toml_text(Scanner& in);

}  // namespace oscillon
