#pragma once

#include <optional>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "io/network/outline.hpp"

namespace oscillon {

void write_outline(hdf5::FileWriter& file, const Outline& outline);

/// None if the file has none.
std::optional<Outline> read_outline(const hdf5::FileReader& file);

}  // namespace oscillon
