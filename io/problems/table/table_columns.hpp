#pragma once

#include <string>
#include <vector>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon {

void write_table_network(hdf5::FileWriter& file, const TableNetwork& table);
TableNetwork read_table_network(const hdf5::FileReader& file);
/// By node.
std::vector<std::string> read_table_names(const hdf5::FileReader& file);

}  // namespace oscillon
