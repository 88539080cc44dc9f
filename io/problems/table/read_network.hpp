#pragma once

#include <string>

#include "problems/table/table_network.hpp"

namespace oscillon {

/// Reads and checks a TOML network file (docs/inputs.md). Types and nodes come in the byte order of their
/// names.
TableNetwork read_network(const std::string& path);

class Scanner;

/// What such a file has under [types], in the byte order of their names.
std::vector<NodeType> read_node_types(Scanner& in);

}  // namespace oscillon
