#include "io/problems/graph/edge_head.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/problems/graph/edge_weights.hpp"
#include "io/text/limits.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kMostCommentsHeld = 16;

bool is_number(const Cell& cell) {
  return real_in(cell.raw).has_value();
}

class HeadReader {
 public:
  HeadReader(const std::string& file, const GraphReading& reading, const CollectionNotes& notes)
      : file_(file), reading_(reading), notes_(notes) {}

  EdgeHead read(Lines& lines) && {
    gather(lines);
    if (held_.empty()) return {};
    const auto firm = find_firm();
    head_.first_firm_line = firm->rest.number;
    head_.separator = stated_separator_.value_or(separator_in(firm->text));
    head_.is_spaced = firm->text.find_first_of(",;\t") == std::string::npos;
    const auto first = find_first(firm);
    const auto second = std::find_if(first + 1, held_.end(), [&](const HeldLine& line) {
      return line.rest.number >= head_.first_firm_line && !starts_with_lone_c(line.text);
    });
    const HeldLine* below = second != held_.end() ? &*second : first + 1 != held_.end() ? &first[1] : nullptr;
    if (is_header(*first, below)) {
      take_header(*first, below);
      held_.erase(held_.begin(), first + 1);
    } else {
      take_first_row(*first, *firm);
    }
    head_.lines = std::move(held_);
    return std::move(head_);
  }

 private:
  using Held = std::vector<HeldLine>::iterator;

  static bool starts_with_c(const HeldLine& line) {
    const std::string_view word = first_word_of(line.text);
    return word.starts_with('c') || word.starts_with('C');
  }

  /// Up to the second line that is certainly no comment.
  void gather(Lines& lines) {
    std::size_t bytes = 0;
    int firm = 0;
    for (Line line; firm < 2 && bytes < kMaxRowBytes && lines.next(line);) {
      const std::string_view word = first_word_of(line.text);
      if (held_.empty() && is_separator_note(word)) {
        take_excel_note(line.text.substr(word.end() - line.text.begin()));
      } else if (!holds_no_cells(line.text)) {
        held_.emplace_back(line);
        bytes += line.text.size() + sizeof(HeldLine);
        if (!starts_with_c(held_.back())) ++firm;
      } else if (line.text.size() > 1 && head_.comments.size() < kMostCommentsHeld) {
        head_.comments.emplace_back(line);
      }
    }
  }

  void take_excel_note(std::string_view rest) {
    for (const Separator separator : {Separator::kComma, Separator::kSemicolon, Separator::kTab}) {
      if (rest.starts_with(static_cast<char>(separator))) stated_separator_ = separator;
    }
  }

  /// The line that shows the shape of the rows.
  Held find_firm() {
    const auto firm = std::ranges::find_if_not(held_, starts_with_c);
    if (firm != held_.end()) return firm;
    const auto named = std::ranges::find_if_not(held_, starts_with_lone_c, &HeldLine::text);
    return named != held_.end() ? named : held_.begin();
  }

  /// The line that may be a header. It can start with a `c`, as `city1,city2` does.
  Held find_first(Held firm) {
    const Row row = filled_cells_of(*firm);
    const bool is_over_numbers = firm + 1 != held_.end() && numbers_in(firm[1]) >= 2;
    if (plainly_name_ends(names_in(row)) || (is_over_numbers && std::ranges::none_of(row.cells, is_number)))
      return firm;
    const bool is_promised = reading_.has_header == true && std::ranges::any_of(row.cells, is_number);
    const auto fitting = std::find_if(held_.begin(), firm, [&](const HeldLine& line) {
      return (is_promised || !starts_with_lone_c(line.text)) &&
             filled_cells_of(line).cells.size() == row.cells.size();
    });
    if (fitting != firm || firm == held_.begin() || starts_with_lone_c(firm[-1].text)) return fitting;
    // A header may lack the index's name, or have spaces in its names. Above two cells it changes nothing.
    return is_promised || row.cells.size() > 2 ? firm - 1 : firm;
  }

  [[nodiscard]] Row cells_of(const HeldLine& line) const {
    Row row;
    row.split(line.text, head_.separator);
    return row;
  }

  [[nodiscard]] Row filled_cells_of(const HeldLine& line) const {
    Row row = cells_of(line);
    row.drop_empty_cells();
    return row;
  }

  static ColumnNames names_in(const Row& row) {
    ColumnNames names;
    for (const Cell& cell : row.cells) names.push_back(cell.text());
    return names;
  }

  /// Whether each row starts with its number, for which the header has no cell. R writes tables so, and so
  /// does pandas with tabs.
  [[nodiscard]] bool lacks_index_name(const HeldLine& header, const HeldLine& below) const {
    const std::size_t names = filled_cells_of(header).cells.size();
    const std::vector<Cell> cells = filled_cells_of(below).cells;
    if (names < 2 || cells.size() < 3) return false;
    if (header.text.starts_with('\t') && !below.text.starts_with('\t'))
      return cells.size() == names + 1 || cells_of(below).cells.size() == names + 1 || names > 2;
    if (cells.size() != names + 1 || cells_of(header).cells[0].empty() || !is_number(cells[0])) return false;
    if (cells[0].is_quoted && (names > 2 || !cells[1].is_quoted || cells[0].raw == "1")) return true;
    return !is_number(cells[1]) && !is_number(cells[2]);
  }

  [[nodiscard]] bool has_blank_index_name(const HeldLine& header, const HeldLine& below) const {
    const Row row = cells_of(header);
    const Row next = cells_of(below);
    return row.cells.size() > 2 && row.cells[0].empty() && !next.cells.empty() && !next.cells[0].empty() &&
           next.cells.size() >= row.cells.size();
  }

  [[nodiscard]] bool is_header(const HeldLine& first, const HeldLine* below) const {
    if (reading_.has_header) return *reading_.has_header;
    const Row row = filled_cells_of(first);
    const ColumnNames names = names_in(row);
    const bool is_over_index =
        below != nullptr && (has_blank_index_name(first, *below) || lacks_index_name(first, *below));
    if (std::ranges::any_of(row.cells, is_number) || numbers_in(first) > 0) {
      // The names that pandas gives to columns that have none.
      if (names.size() < 2 || names[0] != "0" || names[1] != "1" || (names.size() > 2 && names[2] != "2"))
        return false;
      const Row next = below != nullptr && !starts_with_lone_c(below->text) ? filled_cells_of(*below) : Row();
      if (!is_over_index && next.cells.size() >= 2 && !is_number(next.cells[0]) && !is_number(next.cells[1]))
        refuse_first_line(file_, first);
      return is_over_index;
    }
    if (!row.braces.empty() || (names.size() > 2 && is_missing_value(names.back()))) return false;
    if (is_over_index || plainly_name_ends(names)) return true;
    if (below == nullptr) return false;
    if (numbers_in(*below) >= 2)
      return names.size() != 2 || numbers_in(*below) != 2 || !std::ranges::all_of(row.cells, may_be_label);
    return names.size() > 2 &&
           (stem_of_ends(names) || std::ranges::any_of(cells_of(*below).cells, is_number));
  }

  void take_header(const HeldLine& header, const HeldLine* below) {
    head_.header = header;
    if (below == nullptr) return;
    const bool have_places = head_.separator == Separator::kComma || head_.separator == Separator::kSemicolon;
    ColumnNames names = names_in(have_places ? cells_of(header) : filled_cells_of(header));
    if (names.size() < 2) {
      head_.separator = separator_in(below->text);
      return take_first_row(*below, *below);
    }
    if (lacks_index_name(header, *below)) {
      names.insert(names.begin(), "");
    } else if (numbers_in(*below) == 2 && !have_places) {
      // Names such as `Source Node` have fallen apart.
      if (names.size() == 2) head_.columns.end_names = names;
      return;
    }
    EdgeColumns& columns = head_.columns;
    try {
      columns = columns_named(names, have_places ? cells_of(*below) : filled_cells_of(*below),
                              reading_.heeds_weights);
    } catch (const UserError& doubt) {
      const char* more = starts_with_c(header) ? ". If this line is a comment, start it with #" : "";
      throw UserError(file_, header.rest.number, doubt.what() + std::string(more));
    }
    // Tabs may also line the cells up. Only a further column can be empty.
    columns.have_places = have_places || (head_.separator == Separator::kTab && !columns.unused.empty());
    columns.least = columns.have_places ? columns.other + 1 : names.size();
  }

  /// 0 unless it holds nothing else.
  static std::size_t numbers_in(const HeldLine& line) {
    Row row;
    row.split(line.text, Separator::kAny);
    return row.holds_only_numbers() ? row.cells.size() : 0;
  }

  void take_first_row(const HeldLine& first, const HeldLine& firm) {
    Row row = filled_cells_of(firm);
    if (row.cells.size() < 2 && numbers_in(firm) > 0) row.split(firm.text, Separator::kAny);
    const std::size_t count = std::max<std::size_t>(row.cells.size(), 2);
    EdgeColumns& columns = head_.columns;
    if (notes_.is_from_konect) {
      columns.most = 4;
      if (!notes_.is_unweighted) columns.weight = 2;
      return;
    }
    columns.least = columns.most = count;
    const bool has_weight = count > 2 && weight_in(row.cells[2]).has_value();
    if (has_weight) columns.weight = 2;
    for (std::size_t place = has_weight ? 3 : 2; place < count; ++place) {
      if (!reading_.is_format_named) refuse_width(firm, row);
      columns.unused.push_back(std::to_string(place + 1));
    }
    const Row top = filled_cells_of(first);
    if (!reading_.has_header && !head_.header && count == 2 && top.cells.size() == 2 && top.braces.empty() &&
        !starts_with_lone_c(first.text) && numbers_in(first) == 0 &&
        (&first == &firm || std::ranges::none_of(top.cells, is_number)))
      head_.doubtful = first;
  }

  [[noreturn]] void refuse_width(const HeldLine& line, const Row& row) const {
    std::string advice = "name the columns in a first line, with source, target and any weight among them";
    if (row.holds_only_numbers() && row.cells.back().raw == "0")
      advice = "if this is a formula, it lacks its 'p cnf' header";
    if (row.cells.size() == 4 && may_be_time(real_in(row.cells[3].raw).value_or(0)))
      advice = "if the last is a time, --format edges skips it";
    throw UserError(
        file_, line.rest.number,
        fmt::format("an edge is two vertices and perhaps a weight, but this line has {} cells; {}. A "
                    "matrix or lists of neighbours are no edge list",
                    row.cells.size(), advice));
  }

  const std::string& file_;
  const GraphReading& reading_;
  const CollectionNotes& notes_;
  std::vector<HeldLine> held_;
  std::optional<Separator> stated_separator_;
  EdgeHead head_;
};

}  // namespace

bool may_be_label(const Cell& cell) {
  return cell.raw.size() <= kMaxLabelBytes && (cell.is_quoted || !cell.raw.starts_with('{')) &&
         !has_control_character(cell.raw) && !is_spreadsheet_error(cell.raw);
}

void refuse_first_line(const std::string& file, const HeldLine& line) {
  throw UserError(
      file, line.rest.number,
      fmt::format("{} may be an edge, or the names of the columns; give --header no if it is an edge, "
                  "and --header yes if not",
                  in_quotes(line.text)));
}

EdgeHead read_edge_head(Lines& lines, const std::string& file, const GraphReading& reading,
                        const CollectionNotes& notes) {
  return HeadReader(file, reading, notes).read(lines);
}

}  // namespace oscillon
