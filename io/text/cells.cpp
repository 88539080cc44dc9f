#include "io/text/cells.hpp"

#include <algorithm>

#include "io/text/encoding.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

class Splitter {
 public:
  Splitter(std::string_view line, Separator separator, Row& row)
      : at_(line.data()), end_(at_ + line.size()), separator_(separator), row_(row) {}

  void split() {
    for (bool is_due = true; skip_blanks(), at_ != end_;) {
      if (is_separator(*at_)) {
        if (is_due) row_.cells.emplace_back();
        is_due = true;
        ++at_;
        continue;
      }
      if (*at_ == '{' && filled_ >= 2) {
        row_.braces = {at_, end_};
        return;
      }
      if (!is_digit(*at_) && at_comment(is_due)) {
        row_.comment = {at_, end_};
        return;
      }
      row_.cells.push_back(*at_ == '"' ? take_quoted() : take_bare());
      if (!row_.cells.back().empty()) ++filled_;
      is_due = false;
    }
  }

 private:
  [[nodiscard]] bool parts_at_spaces() const {
    return separator_ == Separator::kSpaces || separator_ == Separator::kAny;
  }
  [[nodiscard]] bool is_separator(char byte) const {
    return byte == static_cast<char>(separator_) && !parts_at_spaces();
  }

  /// In bytes, or 0 if no space comes next.
  [[nodiscard]] std::size_t blank_length(const char* byte) const {
    if (static_cast<unsigned char>(*byte) >= 0x80) {
      const char* next = byte;
      return is_odd_space(next_character(next, end_)) ? next - byte : 0;
    }
    if (*byte == ' ' || *byte == '\v' || *byte == '\f' || *byte == '\x1a') return 1;
    if (*byte == '\t') return separator_ == Separator::kTab ? 0 : 1;
    return separator_ == Separator::kAny && (*byte == ',' || *byte == ';' || *byte == '"') ? 1 : 0;
  }

  void skip_blanks() {
    for (std::size_t length = 0; at_ != end_ && (length = blank_length(at_)) != 0;) at_ += length;
  }

  [[nodiscard]] bool ends_word(const char* byte) const {
    return byte == end_ || *byte == '\t' || blank_length(byte) != 0;
  }

  /// The length of a comment's mark that comes next, or 0.
  [[nodiscard]] std::size_t mark_length() const {
    constexpr std::size_t kLongestError = 8;
    const std::string_view rest = std::string_view(at_, end_).substr(0, kLongestError);
    if (*at_ == '#') return is_spreadsheet_error(rest.substr(0, rest.find_first_of(" \t,;"))) ? 0 : 1;
    return *at_ == '%' ? 1 : rest.starts_with("//") ? 2 : 0;
  }

  [[nodiscard]] bool at_lone_c() const { return (*at_ == 'c' || *at_ == 'C') && ends_word(at_ + 1); }

  /// `is_due` if a separator has promised a cell.
  [[nodiscard]] bool at_comment(bool is_due) const {
    const std::size_t mark = mark_length();
    if (filled_ == 0 || parts_at_spaces() || !is_due) return mark != 0 || (filled_ >= 2 && at_lone_c());
    return mark != 0 && ends_word(at_ + mark);
  }

  /// Within a bare cell, of which so much has come.
  [[nodiscard]] bool at_comment_after(std::string_view cell) const {
    const bool follows_space = at_ != cell.data() + cell.size();
    const std::size_t mark = mark_length();
    if (mark != 0 && follows_space && ends_word(at_ + mark)) return true;
    if (filled_ == 0 || (mark == 0 && !(follows_space && at_lone_c()))) return false;
    constexpr std::size_t kLongestNumber = 64;
    return (follows_space || *at_ != '%') && cell.size() <= kLongestNumber && real_in(cell).has_value();
  }

  Cell take_bare() {
    const char* first = at_;
    while (at_ != end_ && is_digit(*at_)) ++at_;
    const char* last = at_;
    while (at_ != end_ && !is_separator(*at_)) {
      if (const std::size_t blank = blank_length(at_); blank != 0) {
        if (parts_at_spaces()) break;
        at_ += blank;
        continue;
      }
      if (last != first && at_comment_after({first, last})) break;
      if (*at_ == '{' && filled_ >= 1 && last != at_ && real_in({first, last})) break;
      // NetworkX names the vertices of a grid as (0, 1).
      if (*at_ == '(' && *first == '(') {
        at_ = past_parentheses();
      } else {
        next_character(at_, end_);
      }
      last = at_;
    }
    return {{first, last}};
  }

  /// Only the first is passed if it is not closed, and soon.
  [[nodiscard]] const char* past_parentheses() const {
    constexpr std::ptrdiff_t kFarthest = 256;
    int depth = 0;
    for (const char* byte = at_; byte != end_ && byte - at_ < kFarthest; ++byte) {
      if (*byte == '(') ++depth;
      if (*byte == ')' && --depth == 0) return byte + 1;
    }
    return at_ + 1;
  }

  Cell take_quoted() {
    const char* first = ++at_;
    const bool may_be_from_r = separator_ == Separator::kSpaces || separator_ == Separator::kTab;
    char escape = 0;
    for (; at_ != end_; ++at_) {
      const bool precedes_quote = at_ + 1 != end_ && at_[1] == '"';
      const bool is_from_r =
          may_be_from_r && *at_ == '\\' && precedes_quote && at_ + 2 != end_ && at_[2] != '\t';
      if (is_from_r || (*at_ == '"' && precedes_quote)) {
        escape = *at_++;
      } else if (*at_ == '"') {
        return {{first, at_++}, true, escape};
      }
    }
    row_.has_open_quote = true;
    return {{first, end_}, true, escape};
  }

  const char* at_;
  const char* end_;
  Separator separator_;
  Row& row_;
  std::size_t filled_ = 0;
};

bool starts_as_comment(std::string_view text) {
  return text.starts_with('#') || text.starts_with('%') || text.starts_with("//");
}

}  // namespace

std::string Cell::text() const {
  std::string text;
  const char* end = raw.data() + raw.size();
  for (const char* at = raw.data(); at != end;) {
    if (escape != 0 && *at == escape && at + 1 != end && at[1] == '"') ++at;
    append_utf8(text, next_character(at, end));
  }
  return text;
}

void Row::split(std::string_view line, Separator separator) {
  cells.clear();
  braces = comment = {};
  has_open_quote = false;
  Splitter(line, separator, *this).split();
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  // A spreadsheet puts quotes around a comment.
  if (cells.size() == 1 && cells[0].is_quoted && starts_as_comment(cells[0].raw)) cells.clear();
}

void Row::drop_empty_cells() {
  std::erase_if(cells, [](const Cell& cell) { return cell.empty(); });
}

bool Row::holds_only_numbers() const {
  return std::ranges::all_of(cells, [](const Cell& cell) { return real_in(cell.raw).has_value(); });
}

Separator separator_in(std::string_view line) {
  Row row;
  row.split(line, Separator::kAny);
  if (row.holds_only_numbers() && !row.cells.empty()) {
    const std::string_view numbers(line.data(), row.cells.back().raw.end());
    // A comma beside another separator is a decimal comma.
    if (numbers.find(';') != numbers.npos) return Separator::kSemicolon;
    if (numbers.find(',') == numbers.npos) return Separator::kSpaces;
  }
  if (!row.braces.empty()) line.remove_suffix(row.braces.size());
  // What looks like a comment may be part of a label, but hardly once a comma has parted the line.
  const std::string_view before_comment = line.substr(0, line.size() - row.comment.size());
  if (!row.comment.empty() && before_comment.find_first_of(",;") != before_comment.npos) {
    row.split(before_comment, Separator::kSemicolon);
    if (row.cells.size() < 2) row.split(before_comment, Separator::kComma);
    if (row.cells.size() >= 2) line = before_comment;
  }
  const auto touches_separator = [](const Cell& cell) {
    return !cell.is_quoted && (cell.raw.ends_with(',') || cell.raw.ends_with(';') ||
                               cell.raw.starts_with(',') || cell.raw.starts_with(';'));
  };
  const auto is_parted_by = [&](Separator separator) {
    row.split(line, separator);
    row.drop_empty_cells();
    if (row.cells.size() < 2) return false;
    // Quoted cells fall apart whatever stands between them.
    const std::string_view gap(row.cells[0].raw.end(), row.cells[1].raw.begin());
    return gap.find(static_cast<char>(separator)) != gap.npos &&
           (separator != Separator::kTab || std::ranges::none_of(row.cells, touches_separator));
  };
  for (const Separator separator : {Separator::kTab, Separator::kSemicolon, Separator::kComma}) {
    if (is_parted_by(separator)) return separator;
  }
  return Separator::kSpaces;
}

std::string_view first_word_of(std::string_view line) {
  Row row;
  row.split(line, Separator::kAny);
  return row.cells.empty() ? line.substr(0, 0) : row.cells[0].raw;
}

bool starts_with_lone_c(std::string_view line) {
  return is_keyword(first_word_of(line), {"c"});
}

bool holds_no_cells(std::string_view line) {
  if (const std::string_view word = first_word_of(line); !word.empty()) return is_separator_note(word);
  // In quotes, a label may start as a comment does.
  Row row;
  row.split(line, separator_in(line));
  return row.cells.size() < 2 || !row.cells[0].is_quoted || row.cells[1].empty() ||
         row.cells[1].raw.find_first_not_of(",;") == std::string_view::npos;
}

}  // namespace oscillon
