#pragma once

#include <functional>
#include <string>
#include <vector>

#include "io/hdf5/jagged_columns.hpp"

// A text for each row of a group: their lengths, and all their bytes in one column.

namespace oscillon::hdf5 {

template <class Item, class Name = std::identity>
void write_names(FileWriter& file, const std::string& group, const std::vector<Item>& items, Name name = {}) {
  file.write<std::uint32_t>(group + "/name_length", "bytes", items,
                            [&](const Item& item) { return std::invoke(name, item).size(); });
  auto& text = file.column<char>(group + "/names", "UTF-8 bytes");
  for (const Item& item : items) text.append(std::invoke(name, item));
}

inline std::vector<std::string> read_names(const FileReader& file, const std::string& group) {
  const auto text =
      join_jagged(file, file.read<std::uint32_t>(group + "/name_length"), file.read<char>(group + "/names"));
  std::vector<std::string> names(text.size());
  for (std::uint32_t row = 0; row < text.size(); ++row) names[row].assign(text[row].begin(), text[row].end());
  return names;
}

}  // namespace oscillon::hdf5
