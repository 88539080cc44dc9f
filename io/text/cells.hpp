#pragma once

#include <string>
#include <string_view>
#include <vector>

// The cells of a table's line, as spreadsheets, pandas, R and NetworkX write them.

namespace oscillon {

struct Cell {
  /// Without its quotes, or the spaces around it.
  std::string_view raw = {};
  bool is_quoted = false;
  /// What comes before a quote within it: another quote, or in R a backslash. 0 if it holds none.
  char escape = 0;

  [[nodiscard]] bool empty() const { return raw.empty(); }
  /// As UTF-8.
  [[nodiscard]] std::string text() const;
};

/// Between cells. kSpaces are any run of spaces and tabs, and kAny also holds commas, semicolons and quotes.
enum class Separator : char { kAny = 0, kSpaces = ' ', kTab = '\t', kComma = ',', kSemicolon = ';' };

struct Row {
  /// None for a blank line or a comment. The last is not empty.
  std::vector<Cell> cells;
  /// From an opening brace after the second cell to the end of the line.
  std::string_view braces;
  bool has_open_quote = false;
  std::string_view comment;

  /// A comment starts with `#`, `%` or `//`, or after two cells with a lone `c`. Where a cell may hold
  /// spaces, or is still missing, those are text unless they follow a number or stand apart.
  void split(std::string_view line, Separator separator);
  void drop_empty_cells();
  [[nodiscard]] bool holds_only_numbers() const;
};

/// The one that this line seems to use.
Separator separator_in(std::string_view line);

/// Wherever it starts and whatever ends it. Empty in a comment.
std::string_view first_word_of(std::string_view line);
/// Whether that is a `c` and no more, as in a comment of DIMACS.
bool starts_with_lone_c(std::string_view line);
/// Whether it is blank or a comment, under any separator, or Excel's note of the separator.
bool holds_no_cells(std::string_view line);

}  // namespace oscillon
