#include "io/problems/graph/edge_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

using Places = std::vector<std::size_t>;
using Words = std::initializer_list<std::string_view>;

/// In lower case, and without what parts its words.
std::string key_of(const std::string& name) {
  std::string key = lower_case(name);
  std::erase_if(key,
                [](char byte) { return std::string_view(" _-.:").find(byte) != std::string_view::npos; });
  return key;
}

ColumnNames keys_of(ColumnNames names) {
  std::ranges::transform(names, names.begin(), key_of);
  return names;
}

/// One of these, alone or as in `source_id` and `FromNodeId`.
bool is_end_called(std::string_view key, Words words) {
  return std::ranges::any_of(words, [&](std::string_view word) {
    return key.starts_with(word) &&
           is_keyword(key.substr(word.size()), {"", "id", "name", "node", "nodeid", "vertex"});
  });
}

bool is_source(std::string_view key) {
  return is_end_called(key, {"source", "src", "from"});
}

bool is_target(std::string_view key) {
  return is_end_called(key, {"target", "tgt", "trg", "dst", "dest", "destination", "to"});
}

bool is_weight(std::string_view key) {
  return key.starts_with("weight") || key.ends_with("weight");
}

bool may_be_weight(std::string_view key) {
  return is_keyword(key, {"w", "wt", "value", "cost", "rating", "sign", "strength"});
}

bool is_index(std::string_view key) {
  return key.starts_with("unnamed") || is_keyword(key, {"", "index", "id", "edge", "edgeid", "key", "x"});
}

bool is_attribute(std::string_view key) {
  return is_keyword(
      key, {"type", "kind", "label", "time", "timestamp", "timeset", "date", "year", "color", "colour"});
}

Places places_where(const ColumnNames& keys, const auto& holds) {
  Places places;
  for (std::size_t place = 0; place < keys.size(); ++place) {
    if (holds(keys[place])) places.push_back(place);
  }
  return places;
}

/// The first of two neighbours whose keys differ as 1 and 2 do, or a and b.
std::optional<std::size_t> place_of_twins(const ColumnNames& keys) {
  for (std::size_t place = 0; place + 1 < keys.size(); ++place) {
    const std::string& one = keys[place];
    const std::string& other = keys[place + 1];
    if (one.empty() || one.size() != other.size() || !other.starts_with(one.substr(0, one.size() - 1)))
      continue;
    if (is_keyword(std::string{one.back(), other.back()}, {"01", "12", "ab", "ij", "uv", "xy"})) return place;
  }
  return std::nullopt;
}

bool holds_number(const Row& row, std::size_t place) {
  return place < row.cells.size() && real_in(row.cells[place].raw).has_value();
}

/// None if the names do not tell.
Places find_ends(const ColumnNames& keys, const Row& row) {
  if (keys.size() == 2) return {0, 1};
  const Places sources = places_where(keys, is_source);
  const Places targets = places_where(keys, is_target);
  if (!sources.empty() && !targets.empty()) return {sources[0], targets[0]};
  const auto starting = [&](std::string_view word) {
    return places_where(keys, [=](const std::string& key) { return key.starts_with(word); });
  };
  if (starting("source").size() == 1 && starting("target").size() == 1)
    return {starting("source")[0], starting("target")[0]};
  const auto holds_no_end = [](const std::string& key) {
    return is_index(key) || is_weight(key) || may_be_weight(key) || is_attribute(key);
  };
  if (const auto first = place_of_twins(keys)) {
    // A longer series heads a matrix. After other names, twins are those vertices' attributes.
    const auto alike = std::ranges::count_if(keys, [&](const std::string& key) {
      return !holds_no_end(key) && stem_of(key) == stem_of(keys[*first]);
    });
    if (alike <= 3 &&
        std::all_of(keys.begin(), keys.begin() + static_cast<std::ptrdiff_t>(*first), holds_no_end))
      return {*first, *first + 1};
  }
  Places rest = places_where(keys, std::not_fn(holds_no_end));
  if (rest.size() > 2) std::erase_if(rest, [&](std::size_t place) { return holds_number(row, place); });
  return rest.size() == 2 ? rest : Places();
}

/// `others` are the columns that hold no vertex.
std::optional<std::size_t> find_weight(const ColumnNames& keys, const Places& others,
                                       std::size_t second_end) {
  for (const auto fits : {is_weight, may_be_weight}) {
    const auto found = std::ranges::find_if(others, [&](std::size_t place) { return fits(keys[place]); });
    if (found != others.end()) return *found;
  }
  // As in V1, V2, V3, or i, j, v.
  const bool is_third =
      others.size() == 1 && others[0] == second_end + 1 && !is_index(keys[others[0]]) &&
      (keys[others[0]].size() == 1 || stem_of(keys[others[0]]) == stem_of(keys[second_end]));
  return is_third ? std::optional(others[0]) : std::nullopt;
}

}  // namespace

bool plainly_name_ends(const ColumnNames& names) {
  const ColumnNames keys = keys_of(names);
  const auto any_starts = [&](std::string_view word) {
    return std::ranges::any_of(keys, [=](const std::string& key) { return key.starts_with(word); });
  };
  return (std::ranges::any_of(keys, is_source) && std::ranges::any_of(keys, is_target)) ||
         (keys.size() > 2 && any_starts("source") && any_starts("target"));
}

std::string stem_of(const std::string& name) {
  const std::string key = key_of(name);
  const std::size_t letters = key.find_last_not_of("0123456789") + 1;
  return key.substr(0, letters == key.size() ? letters - 1 : letters);
}

std::optional<std::string> stem_of_ends(const ColumnNames& names) {
  const auto first = place_of_twins(keys_of(names));
  // Vertices come as such twins too, as BRCA1 and BRCA2 do.
  if (!first || !is_keyword(stem_of(names[*first]), {"node", "nodeid", "vertex", "id", "v", "x", "col",
                                                     "column", "var", "end", "name", "item", "user", "person",
                                                     "author", "gene", "protein", "city", "character"}))
    return std::nullopt;
  return stem_of(names[*first]);
}

EdgeColumns columns_named(const ColumnNames& names, const Row& row, bool heeds_weights) {
  const ColumnNames keys = keys_of(names);
  const Places ends = find_ends(keys, row);
  const bool is_square = names[0].empty() && !row.cells.empty() && !holds_number(row, 0) &&
                         row.cells[0].text() == names[1] && holds_number(row, 1);
  if (ends.empty() || is_square) {
    throw UserError(
        "these names do not tell which columns hold the vertices; call those two source and target. "
        "An adjacency matrix must be saved as an edge list, or as MatrixMarket");
  }
  EdgeColumns columns{.one = std::ranges::min(ends), .other = std::ranges::max(ends), .most = names.size()};
  Places others;
  for (std::size_t place = 0; place < keys.size(); ++place) {
    const bool is_first_index = place < columns.one && is_index(keys[place]);
    if (place != columns.one && place != columns.other && !keys[place].empty() && !is_first_index)
      others.push_back(place);
  }
  columns.weight = find_weight(keys, others, columns.other);
  if (!names[0].empty() && !(columns.weight && is_weight(keys[*columns.weight])))
    columns.end_names = {names[columns.one], names[columns.other]};
  for (const std::size_t place : others) {
    if (place == columns.weight) continue;
    const bool is_known = is_index(keys[place]) || is_attribute(keys[place]);
    if (heeds_weights && !columns.weight && !is_known && holds_number(row, place)) {
      throw UserError(
          fmt::format("the column {} may hold weights; call it weight if it does, and label if not",
                      in_quotes(names[place])));
    }
    columns.unused.push_back(names[place]);
  }
  return columns;
}

}  // namespace oscillon
