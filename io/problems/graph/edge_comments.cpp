#include "io/problems/graph/edge_comments.hpp"

#include <fmt/format.h>

#include "io/text/words.hpp"

namespace oscillon {
namespace {

/// The line of the first edge that reads as a comment, and whose ends no other edge has. 0 if there is none.
std::uint64_t first_lone_prose(const EdgeRows& rows, Separator separator) {
  if (rows.c_prose.empty() || separator == Separator::kTab) return 0;
  const VertexNames& names = rows.names;
  std::vector<std::uint32_t> uses(names.all().size());
  for (std::size_t index = 0; index < rows.listed.edge_count(); ++index) {
    const auto [one, other] = rows.listed.edge(index);
    if (names.name_of(other) != nullptr) ++uses[other - kMaxNodes];
    if (names.name_of(one) != nullptr && !is_keyword(names.name_of(one)->text, {"c"}))
      ++uses[one - kMaxNodes];
  }
  for (const EdgeAt at : rows.c_prose) {
    const auto [one, other] = rows.listed.edge(at.index);
    const std::string text = lower_case(names.text_of(one));
    const bool is_like_comment = text.starts_with("c ") || (text == "c" && separator == Separator::kSpaces);
    if (is_like_comment && uses[one - kMaxNodes] == (text == "c" ? 0 : 1) &&
        names.name_of(other) != nullptr && uses[other - kMaxNodes] == 1)
      return at.line;
  }
  return 0;
}

}  // namespace

bool are_c_lines_edges(const EdgeRows& rows, const GraphReading& reading) {
  return rows.have_names || rows.firm_count == 0 ||
         (!rows.c_rows.empty() && (reading.relabels || reading.has_header == false));
}

void question_comments(const EdgeRows& rows, Separator separator, const std::string& file,
                       const GraphReading& reading) {
  const auto warn = [&](std::uint64_t line, std::string_view doubt) {
    if (line != 0) reading.warn(fmt::format("{}:{}: {}", file, line, doubt));
  };
  const std::uint64_t first_c_row = rows.c_rows.empty() ? 0 : rows.c_rows.front().line;
  if (!are_c_lines_edges(rows, reading)) {
    return warn(first_c_row,
                "this line starts with a c, and is taken as a comment; if it is an edge, give --relabel, "
                "and if not, start it with #");
  }
  warn(rows.marked_row_line,
       "this line is taken as a comment; if it is an edge, put its first label in quotes");
  const std::uint64_t c_line = rows.names.find("c") || rows.names.find("C") ? rows.skipped_c_line : 0;
  warn(rows.skipped_word_line != 0 ? rows.skipped_word_line : c_line,
       "this line is no edge like the others, and is taken as a comment");
  // Numbers may be labels merely because they are sparse or long.
  const bool is_c_row_odd =
      first_c_row != 0 && rows.are_numbers() && !reading.joins && reading.has_header != false;
  warn(is_c_row_odd ? first_c_row : first_lone_prose(rows, separator),
       "this line is taken as an edge; if it is a comment, start it with #");
}

}  // namespace oscillon
