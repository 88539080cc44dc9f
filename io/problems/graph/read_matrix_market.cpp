#include "io/problems/graph/read_matrix_market.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/problems/dimacs_header.hpp"
#include "io/text/cells.hpp"
#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

/// Its words in lower case, or none. Network Repository writes it with a single `%`.
std::vector<std::string> banner_of(const Scanner& in) {
  for (const std::string& comment : in.opening().comments) {
    Row row;
    row.split(trimmed(comment, "%"), Separator::kAny);
    if (!comment.starts_with('%') || row.cells.empty() || !is_keyword(row.cells[0].raw, {"matrixmarket"}))
      continue;
    if (!comment.starts_with("%%") && (row.cells.size() < 2 || !is_keyword(row.cells[1].raw, {"matrix"})))
      continue;
    std::vector<std::string> words;
    words.reserve(row.cells.size());
    for (const Cell& cell : row.cells) words.push_back(lower_case(cell.raw));
    return words;
  }
  return {};
}

struct MatrixForm {
  bool is_dense = false;
  /// Of an entry. Without a banner, the first entry tells.
  std::optional<int> numbers;
  bool is_triangle = false;
  bool has_diagonal = true;
  /// Why its values are no weights, if so.
  std::string oddity;
};

MatrixForm form_of(const Scanner& in) {
  const std::vector<std::string> words = banner_of(in);
  if (words.empty()) return {};
  const bool is_known =
      words.size() >= 5 && words[1] == "matrix" && is_keyword(words[2], {"coordinate", "array"}) &&
      is_keyword(words[3], {"real", "double", "integer", "unsigned-integer", "complex", "pattern"}) &&
      is_keyword(words[4], {"general", "symmetric", "skew-symmetric", "hermitian"}) &&
      (words[2] != "array" || words[3] != "pattern");
  if (!is_known) {
    throw UserError(in.name(), 1,
                    "expected a banner such as '%%MatrixMarket matrix coordinate real symmetric', with "
                    "coordinate or array, the field and the symmetry");
  }
  const bool is_skew = words[4] == "skew-symmetric";
  return {.is_dense = words[2] == "array",
          .numbers = words[3] == "pattern"   ? 0
                     : words[3] == "complex" ? 2
                                             : 1,
          .is_triangle = words[4] != "general",
          .has_diagonal = !is_skew,
          .oddity = words[3] == "complex" ? "complex"
                    : is_skew             ? "skew-symmetric"
                                          : ""};
}

class MatrixReader {
 public:
  MatrixReader(Scanner& in, GraphReading& reading) : in_(in), reading_(reading), form_(form_of(in)) {}

  ListedGraph read() && {
    if (!in_.find_first_cell()) in_.fail_expecting("the size of the matrix");
    in_.require_lone_c();
    size_line_ = in_.line();
    read_size();
    if (!form_.oddity.empty() && reading_.heeds_weights) {
      in_.fail(
          fmt::format("the values of a {} matrix are no weights; --colors and --problem mis take its pattern",
                      form_.oddity));
    }
    form_.is_dense ? read_columns() : read_coordinates();
    return std::move(list_);
  }

 private:
  void read_size() {
    const std::uint32_t rows = take_header_count(in_, "rows", kMaxNodes);
    const std::uint32_t columns = take_header_count(in_, "columns", kMaxNodes);
    if (!form_.is_dense) entries_ = take_header_count(in_, "entries", kMaxEdges);
    if (in_.find_word_in_line()) in_.fail_expecting("the end of the line after the size of the matrix");
    if (rows != columns)
      in_.fail(
          fmt::format("a graph's matrix is square, but this one has {} rows and {} columns", rows, columns));
    list_.graph.vertices = rows;
    refuse_new_variables(in_, {rows, 0, size_line_}, {"vertices", "edges", kMaxEdges, false}, reading_.joins);
  }

  void read_coordinates() {
    while (in_.find_word()) {
      const std::uint32_t row = take_declared_vertex(in_, list_.graph.vertices);
      const std::uint32_t column = take_declared_vertex(in_, list_.graph.vertices);
      if (list_.edge_count() == entries_)
        in_.fail(fmt::format("the size promises {} entries, but the file lists more", entries_));
      if (!form_.numbers) form_.numbers = in_.find_word_in_line() ? 1 : 0;
      add(row - 1, column - 1, take_value());
    }
    if (list_.edge_count() < entries_) {
      throw UserError(
          in_.name(), size_line_,
          fmt::format("the size promises {} entries, but the file lists {}: it is cut short, or the "
                      "size is wrong",
                      entries_, list_.edge_count()));
    }
  }

  /// Only what is not 0 is an edge.
  void read_columns() {
    const std::uint32_t size = list_.graph.vertices;
    for (std::uint32_t column = 0; column < size; ++column) {
      for (std::uint32_t row = form_.is_triangle ? column + (form_.has_diagonal ? 0 : 1) : 0; row < size;
           ++row) {
        if (!in_.find_word()) in_.fail_expecting(fmt::format("row {} of column {}", row + 1, column + 1));
        if (const std::optional<double> value = take_value(); value != 0) add(row, column, value);
      }
    }
    if (in_.find_word()) in_.fail_expecting("the end of the file after the last column");
  }

  /// Of a complex one, the larger part.
  std::optional<double> take_value() {
    std::optional<double> value;
    for (int part = 0; part < form_.numbers.value(); ++part) {
      if (!in_.find_word_in_line()) in_.fail_expecting("the entry's value");
      // Stiffness matrices and the like pass the limit on weights.
      const double number = reading_.heeds_weights ? take_weight(in_) : in_.take_real("the entry's value");
      if (!value || std::abs(number) > std::abs(*value)) value = number;
    }
    // Network Repository calls some matrices patterns that have values all the same.
    if (in_.find_word_in_line() && (form_.numbers != 0 || reading_.heeds_weights || !in_.at_real()))
      in_.fail_expecting("the end of the line after an entry, as the banner describes it");
    in_.skip_line();
    return value;
  }

  void add(std::uint32_t row, std::uint32_t column, std::optional<double> value) {
    if (row == column && !reading_.drop_self_loops) {
      in_.fail(fmt::format("an entry on the diagonal says that {}", reading_.self_loop_cause(row + 1)));
    }
    if (list_.edge_count() == kMaxEdges)
      in_.fail(fmt::format("the matrix passes the limit of {} edges", kMaxEdges));
    list_.add(row, column, value);
  }

  Scanner& in_;
  GraphReading& reading_;
  MatrixForm form_;
  ListedGraph list_;
  std::uint64_t size_line_ = 0;
  std::uint32_t entries_ = 0;
};

}  // namespace

bool has_matrix_market_banner(Scanner& in) {
  return !banner_of(in).empty();
}

ListedGraph read_matrix_market(Scanner& in, GraphReading& reading) {
  return MatrixReader(in, reading).read();
}

}  // namespace oscillon
