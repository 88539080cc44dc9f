#pragma once

#include <limits>
#include <vector>

#include "io/hdf5/file_reader.hpp"
#include "io/hdf5/file_writer.hpp"
#include "model/containers/jagged.hpp"

// Rows of different lengths are stored as two columns: the rows' lengths, and their items end to end.

namespace oscillon::hdf5 {

template <class T>
void append_jagged(const Jagged<T>& rows, ColumnWriter<std::uint32_t>& lengths, ColumnWriter<T>& items) {
  for (std::uint32_t row = 0; row < rows.size(); ++row) lengths.push(rows.starts[row + 1] - rows.starts[row]);
  items.append(rows.items);
}

template <class T>
Jagged<T> join_jagged(const FileReader& file, const std::vector<std::uint32_t>& lengths,
                      std::vector<T> items) {
  Jagged<T> rows;
  rows.starts.reserve(lengths.size() + 1);
  std::uint64_t total = 0;
  for (const std::uint32_t length : lengths) {
    total += length;
    rows.starts.push_back(static_cast<std::uint32_t>(total));
  }
  file.require(total == items.size() && total <= std::numeric_limits<std::uint32_t>::max(),
               "the lengths of a table's rows do not add up");
  rows.items = std::move(items);
  return rows;
}

}  // namespace oscillon::hdf5
