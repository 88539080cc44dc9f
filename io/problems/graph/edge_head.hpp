#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/problems/graph/collection_notes.hpp"
#include "io/problems/graph/edge_columns.hpp"
#include "io/problems/graph/listed_graph.hpp"
#include "io/text/lines.hpp"

// What the first lines of an edge list say of the others.

namespace oscillon {

struct HeldLine {
  explicit HeldLine(const Line& line) : text(line.text), rest(line) {}
  [[nodiscard]] Line line() const { return {text, rest.number, rest.is_too_long, rest.is_open}; }

  std::string text;
  Line rest;
};

struct EdgeHead {
  Separator separator = Separator::kSpaces;
  EdgeColumns columns;
  /// The line that names the columns, if that is plain.
  std::optional<HeldLine> header;
  /// One that holds two names, of columns or of vertices. Only the other lines can tell.
  std::optional<HeldLine> doubtful;
  /// The lines that have been read and may be edges, that one among them.
  std::vector<HeldLine> lines;
  /// The comments among them.
  std::vector<HeldLine> comments;
  /// Whether nothing but spaces parts the cells of the first row.
  bool is_spaced = true;
  /// Those before this line start with a `c`, and so may be comments.
  std::uint64_t first_firm_line = 0;
};

bool may_be_label(const Cell& cell);

/// For one that may be a header or an edge.
[[noreturn]] void refuse_first_line(const std::string& file, const HeldLine& line);

EdgeHead read_edge_head(Lines& lines, const std::string& file, const GraphReading& reading,
                        const CollectionNotes& notes);

}  // namespace oscillon
