#pragma once

#include "model/network.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon {

/// The types, in the form of TableRule::tables.
std::vector<Word> pack_tables(const TableNetwork& table_network);

/// The highest port that a type emits on.
Port output_count(const NodeType& type);

/// The network of TableRules. Every node is a variable.
Network wire_tables(const TableNetwork& table_network);

}  // namespace oscillon
