#include "io/problems/graph/edge_rows.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/problems/graph/edge_weights.hpp"
#include "io/problems/graph/relabel.hpp"
#include "io/text/limits.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

using Code = VertexNames::Code;

/// Whether both are numbers, and one has more beside it, as in `2;`.
bool may_be_unparted(const Cell& one, const Cell& other) {
  const auto is_plain = [](const Cell& cell) {
    return cell.is_quoted || std::ranges::all_of(cell.raw, is_digit);
  };
  const auto has_number = [](const Cell& cell) {
    const std::string_view text = trimmed(cell.raw, ",; \t");
    return !text.empty() && is_digit(text.front()) && real_in(text.substr(0, text.find_first_of(",; \t\"")));
  };
  return !(is_plain(one) && is_plain(other)) && has_number(one) && has_number(other);
}

class RowReader {
 public:
  RowReader(const EdgeHead& head, const CollectionNotes& notes, const std::string& file,
            const GraphReading& reading, EdgeRows& rows)
      : head_(head), columns_(head.columns), notes_(notes), file_(file), reading_(reading), rows_(rows) {}

  void read(const Line& line) {
    line_ = &line;
    const bool fits = split();
    if (row_.cells.empty() || (line.number < head_.first_firm_line && holds_no_cells(line.text)))
      return note_comment();
    if (repeats_header()) return;
    if (head_.doubtful && line.number == head_.doubtful->rest.number) {
      if (is_sound()) rows_.first = add_edge();
      if (rows_.first) return;
    }
    if (may_be_comment()) return read_commented(fits);
    if (!fits) return refuse_unless_blank();
    read_firm();
  }

  /// Refuses weights that may have either meaning of a comma.
  void finish() const {
    if (unclear_comma_line_ == 0 || has_decimal_comma_) return;
    throw UserError(
        file_, unclear_comma_line_,
        "this weight's comma may part thousands or decimals; write weights with a decimal point, and "
        "no other separator");
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const { throw UserError(file_, line_->number, cause); }

  [[nodiscard]] bool has_right_cells(const Row& row) const {
    return row.cells.size() >= columns_.least && row.cells.size() <= columns_.most && !row.has_open_quote &&
           !row.cells[columns_.one].empty() && !row.cells[columns_.other].empty();
  }

  /// Lines of numbers may part them in any way, even within one file.
  bool split() {
    row_.split(line_->text, head_.separator);
    if (!columns_.have_places) row_.drop_empty_cells();
    const bool fits = has_right_cells(row_);
    if (fits && !may_be_unparted(row_.cells[columns_.one], row_.cells[columns_.other])) return true;
    words_.split(line_->text, Separator::kAny);
    const bool are_all_there = words_.cells.size() == columns_.most || notes_.is_from_konect ||
                               (words_.cells.size() == 2 && row_.cells.size() == 1);
    if (!are_all_there || !words_.holds_only_numbers() || !has_right_cells(words_)) return fits;
    if (row_.has_open_quote && line_->is_open) return false;
    std::swap(row_, words_);
    return true;
  }

  /// As in files that were joined.
  [[nodiscard]] bool repeats_header() const {
    const std::optional<HeldLine>& top = head_.header ? head_.header : head_.doubtful;
    return top && top->text == line_->text && top->rest.number != line_->number &&
           !real_in(row_.cells.back().raw);
  }

  [[nodiscard]] bool may_be_comment() const {
    const Cell& cell = row_.cells[0];
    if (line_->number < head_.first_firm_line) return true;
    if (!cell.empty() && cell.raw[0] != 'c' && cell.raw[0] != 'C') return false;
    // Before a comma it is a cell, unless the list may be one of numbers that a spreadsheet has saved.
    if (is_delimited() && cell.raw.size() == 1 && (head_.header || rows_.have_words)) return false;
    return starts_with_lone_c(line_->text);
  }

  [[nodiscard]] bool is_delimited() const {
    return head_.separator == Separator::kComma || head_.separator == Separator::kSemicolon;
  }

  void note_comment() {
    const std::string_view text = line_->text;
    if (rows_.marked_row_line != 0 || text.size() < 2 || (text[0] != '#' && text[0] != '%') || text[1] == ' ')
      return;
    words_.split(text.substr(1), head_.separator);
    if (has_right_cells(words_)) rows_.marked_row_line = line_->number;
  }

  /// Whether taking it as an edge would refuse nothing.
  [[nodiscard]] bool is_sound() const {
    if (!has_right_cells(row_) || line_->is_too_long || !may_be_label(row_.cells[columns_.one]) ||
        !may_be_label(row_.cells[columns_.other]))
      return false;
    const Cell* cell = weight_cell();
    return cell == nullptr || std::abs(weight_in(*cell).value_or(HUGE_VAL)) <= kLargestWeight;
  }

  void read_commented(bool fits) {
    const bool has_lone_c = starts_with_lone_c(line_->text);
    if (fits && is_sound()) {
      const bool is_laid_out = is_delimited() ? !lower_case(row_.cells[0].raw).starts_with("c ")
                                              : !has_lone_c && real_in(row_.cells[columns_.other].raw);
      return (is_laid_out ? rows_.c_rows : rows_.c_prose).push_back(add_edge());
    }
    std::uint64_t& first = has_lone_c && !fits ? rows_.skipped_c_line : rows_.skipped_word_line;
    if (first == 0) first = line_->number;
  }

  void read_firm() {
    if (line_->is_too_long && row_.comment.empty() && (row_.braces.empty() || reading_.wants_weights))
      fail(fmt::format("this line passes the limit of {} bytes", kMaxRowBytes));
    if (line_->is_open && !row_.braces.empty() && row_.braces.find('}') == std::string_view::npos)
      fail("the last brace is not closed: the file is cut short");
    const EdgeAt added = add_edge();
    if (rows_.firm_count++ == 0) rows_.first_firm_line = added.line;
    const auto [one, other] = rows_.listed.edge(added.index);
    const std::optional<std::uint32_t> low = rows_.names.number_of(one);
    const std::optional<std::uint32_t> high = rows_.names.number_of(other);
    if ((!low || !high) && !rows_.have_words) {
      rows_.have_names = true;
      rows_.have_words = !real_in(rows_.names.text_of(one)) || !real_in(rows_.names.text_of(other));
    }
    if (one == other && !rows_.loop) rows_.loop = added;
    if (low && low == high && !rows_.loop_by_number) rows_.loop_by_number = added;
    if (!reading_.joins) return;
    require_known(one);
    require_known(other);
  }

  EdgeAt add_edge() {
    const std::size_t index = rows_.listed.edge_count();
    if (index == kMaxEdges) fail(fmt::format("the list passes the limit of {} edges", kMaxEdges));
    const Code one = take_vertex(row_.cells[columns_.one], "left ");
    const Code other = take_vertex(row_.cells[columns_.other], "right ");
    rows_.listed.add(one, other, take_weight());
    return {index, line_->number};
  }

  Code take_vertex(const Cell& cell, std::string_view side) {
    if (const auto number = VertexNames::plain_number(cell.raw); number && !notes_.is_bipartite)
      return *number;
    if (cell.raw.size() > kMaxLabelBytes)
      fail(fmt::format("the label {} passes the limit of {} bytes", in_quotes(cell.raw), kMaxLabelBytes));
    if (!may_be_label(cell)) fail("expected a vertex, but found " + in_quotes(cell.raw));
    if (rows_.names.all().size() == kMaxNodes)
      fail(fmt::format("the list passes the limit of {} labels", kMaxNodes));
    return rows_.names.code_of(notes_.is_bipartite ? std::string(side) + cell.text() : cell.text(),
                               line_->number);
  }

  void require_known(Code code) const {
    if (reading_.joined_labels) {
      const std::string label = rows_.names.text_of(code);
      if (!reading_.joined_labels->find(label)) fail(new_label_cause(label));
      return;
    }
    const Numbering& joins = *reading_.joins;
    const std::optional<std::uint32_t> vertex = rows_.names.number_of(code);
    if (vertex && *vertex >= joins.first && *vertex - joins.first < joins.count) return;
    fail(fmt::format("vertex {} is new, which --add does not allow: the problem has {}, counted from {}",
                     rows_.names.shown(code), joins.count, joins.first));
  }

  [[nodiscard]] const Cell* weight_cell() const {
    return columns_.weight && *columns_.weight < row_.cells.size() ? &row_.cells[*columns_.weight] : nullptr;
  }

  std::optional<double> take_weight() {
    if (!columns_.weight) {
      const auto text = reading_.wants_weights ? weight_in_braces(row_.braces) : std::nullopt;
      return text ? std::optional(weight_from({*text})) : std::nullopt;
    }
    const Cell* cell = weight_cell();
    if (cell == nullptr && notes_.is_from_konect) return std::nullopt;
    // A named column may have gaps where nobody needs it.
    if (head_.header && !reading_.heeds_weights && (cell == nullptr || !weight_in(*cell))) return 1;
    return weight_from(cell != nullptr ? *cell : Cell());
  }

  double weight_from(const Cell& cell) {
    const std::optional<double> weight = weight_in(cell);
    if (!weight) fail("expected a weight, but found " + (cell.empty() ? "none" : in_quotes(cell.raw)));
    if (std::abs(*weight) > kLargestWeight)
      fail(fmt::format("the weight {} is past the limit of {}", *weight, kLargestWeight));
    if (cell.raw.find(',') != cell.raw.npos) {
      const bool is_unclear = may_be_thousands(cell.raw, ',') && std::abs(*weight) >= 1;
      has_decimal_comma_ = has_decimal_comma_ || !is_unclear;
      if (is_unclear && unclear_comma_line_ == 0 && reading_.heeds_weights)
        unclear_comma_line_ = line_->number;
    }
    return *weight;
  }

  void refuse_unless_blank() {
    if (holds_no_cells(line_->text)) return;
    if (line_->is_too_long) fail(fmt::format("this line passes the limit of {} bytes", kMaxRowBytes));
    if (row_.has_open_quote)
      fail(line_->is_open ? "the last quote is not closed: the file is cut short" : "a quote is not closed");
    const std::size_t count = row_.cells.size();
    if (count < columns_.least && line_->is_open) fail("the file ends within an edge: it is cut short");
    if (count >= columns_.least && count <= columns_.most) fail("this edge lacks a vertex");
    fail(fmt::format("expected {}, but found {} in {}; {}", expected_cells(), count, in_quotes(line_->text),
                     advice()));
  }

  [[nodiscard]] std::string expected_cells() const {
    if (head_.header)
      return fmt::format("{} cells, as line {} names them", columns_.most, head_.header->rest.number);
    return columns_.most == 3 && columns_.weight ? "a weight after two vertices, which makes 3 cells"
                                                 : fmt::format("{} cells", columns_.most);
  }

  [[nodiscard]] std::string advice() const {
    if (head_.header && row_.cells.size() > columns_.most)
      return "name every column: one of row numbers as index, and weights as weight, with a decimal point";
    if (words_.cells.empty() || !words_.holds_only_numbers())
      return "a label with a space or a separator in it needs quotes, and a title a # before it";
    if (words_.cells.back().raw == "0") return "if this is a formula, it lacks its 'p cnf' header";
    if (columns_.most == 3 && rows_.firm_count == 1 && row_.cells.size() == 2)
      return "if the first line is the size of a matrix, give --format mtx";
    return "an edge list has two vertices on each line, and a weight on every line or on none";
  }

  const EdgeHead& head_;
  const EdgeColumns& columns_;
  const CollectionNotes& notes_;
  const std::string& file_;
  const GraphReading& reading_;
  EdgeRows& rows_;
  const Line* line_ = nullptr;
  Row row_;
  /// The same line, parted at any separator.
  Row words_;
  std::uint64_t unclear_comma_line_ = 0;
  bool has_decimal_comma_ = false;
};

}  // namespace

void read_edge_rows(Lines& lines, const EdgeHead& head, const CollectionNotes& notes, const std::string& file,
                    const GraphReading& reading, EdgeRows& rows) {
  RowReader reader(head, notes, file, reading, rows);
  for (const HeldLine& held : head.comments) reader.read(held.line());
  for (const HeldLine& held : head.lines) reader.read(held.line());
  for (Line line; lines.next(line);) reader.read(line);
  reader.finish();
}

}  // namespace oscillon
