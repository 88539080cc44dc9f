#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "io/hdf5/file_reader.hpp"

namespace oscillon::hdf5 {

/// Sets one field of each item from a column, a chunk at a time.
template <class Item, class T>
void read_field(const FileReader& file, const std::string& name, std::vector<Item>& items, T Item::*field) {
  ColumnReader<T> column(file, name, items.size());
  for (std::size_t row = 0; row < items.size();) {
    for (const T value : column.read(row, std::min(kChunkRows, items.size() - row)))
      items[row++].*field = value;
  }
}

}  // namespace oscillon::hdf5
