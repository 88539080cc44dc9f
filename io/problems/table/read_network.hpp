#pragma once

#include <string>

#include "problems/table/table_network.hpp"

namespace oscillon {

/// Reads and checks a TOML network file (docs/inputs.md). Types and nodes come in the byte order of their
/// names.
TableNetwork read_network(const std::string& path);

}  // namespace oscillon
