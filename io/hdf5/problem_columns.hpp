#pragma once

#include <string>
#include <vector>

#include "io/hdf5/network_file.hpp"
#include "io/hdf5/store/file_reader.hpp"
#include "io/hdf5/store/file_writer.hpp"

// The problem inside a compiled network.

namespace oscillon::hdf5 {

void write_problem(FileWriter& file, const Problem& problem);

ProblemKind read_problem_kind(const FileReader& file);
Problem read_problem(const FileReader& file);
/// Of a table network.
std::vector<std::string> read_node_names(const FileReader& file);

}  // namespace oscillon::hdf5
