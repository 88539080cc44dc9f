#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/problems/graph/edge_head.hpp"
#include "io/problems/graph/vertex_names.hpp"

// The rows of an edge list as edges, with what only the whole list can settle.

namespace oscillon {

struct EdgeAt {
  std::size_t index;
  std::uint64_t line;
};

struct EdgeRows {
  /// Its ends are codes of the names.
  ListedGraph listed;
  VertexNames names;
  /// The edge of EdgeHead::doubtful.
  std::optional<EdgeAt> first;
  /// Those from lines that start with a `c`, which in a list of numbers may be comments: the lines that are
  /// laid out as rows, and those that read as prose.
  std::vector<EdgeAt> c_rows;
  std::vector<EdgeAt> c_prose;
  /// The first such line that is no edge: of those with a longer word, and of those with a lone `c`.
  std::uint64_t skipped_word_line = 0;
  std::uint64_t skipped_c_line = 0;
  /// The first comment that would be a row without its mark, as one that starts with a hashtag would.
  std::uint64_t marked_row_line = 0;

  // Of all the other rows, which are *firm*: certainly no comments and no header.
  std::size_t firm_count = 0;
  std::uint64_t first_firm_line = 0;
  /// Whether any vertex is not a vertex number, and whether any is no number at all.
  bool have_names = false;
  bool have_words = false;
  /// The first self loop, and the first of two spellings of one number.
  std::optional<EdgeAt> loop;
  std::optional<EdgeAt> loop_by_number;

  [[nodiscard]] bool are_numbers() const { return !have_words && firm_count > 0; }
};

void read_edge_rows(Lines& lines, const EdgeHead& head, const CollectionNotes& notes, const std::string& file,
                    const GraphReading& reading, EdgeRows& rows);

}  // namespace oscillon
