#pragma once

#include <string>
#include <vector>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "io/network/network_file.hpp"

// The problem inside a compiled network.

namespace oscillon::hdf5 {

void write_problem(FileWriter& file, const Problem& problem);
/// Writes nothing if there are none.
void write_additions(FileWriter& file, std::span<const Addition> additions);

ProblemKind read_problem_kind(const FileReader& file);
Problem read_problem(const FileReader& file);
std::vector<Addition> read_additions(const FileReader& file);
/// Of a table network.
std::vector<std::string> read_node_names(const FileReader& file);

}  // namespace oscillon::hdf5
