#pragma once

#include "model/network.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon {

/// The types, in the form of TableRule::tables.
std::vector<Word> pack_tables(const TableNetwork& table_network);

/// For each type, the highest port that it emits on.
std::vector<Port> output_counts(const TableNetwork& table_network);

/// The network of TableRule. Every node is a variable.
Network wire_tables(const TableNetwork& table_network);

NetworkSize tables_size(const TableNetwork& table_network);

}  // namespace oscillon
