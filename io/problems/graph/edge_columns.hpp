#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/text/cells.hpp"

// Which columns of an edge list hold what, by their names.

namespace oscillon {

struct EdgeColumns {
  std::size_t one = 0;
  std::size_t other = 1;
  std::optional<std::size_t> weight = std::nullopt;
  /// Of the cells in a row.
  std::size_t least = 2;
  std::size_t most = 2;
  /// Whether an empty cell keeps its place.
  bool have_places = false;
  /// Of the first two, where they may as well be vertices.
  std::vector<std::string> end_names = {};
  /// The names of those that are passed over, but for an index.
  std::vector<std::string> unused = {};
};

using ColumnNames = std::vector<std::string>;

/// As `source` and `target` do. Few graphs call their vertices so.
bool plainly_name_ends(const ColumnNames& names);

/// What two neighbours such as `node_1` and `node_2` have in common, if that is a word for a vertex.
std::optional<std::string> stem_of_ends(const ColumnNames& names);
/// The same for one name.
std::string stem_of(const std::string& name);

/// `row` is the first below the names.
/// Throws a UserError with the cause alone where they leave a doubt.
EdgeColumns columns_named(const ColumnNames& names, const Row& row, bool heeds_weights);

}  // namespace oscillon
