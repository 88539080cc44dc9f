#include "io/text/scanner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>

#include "io/text/encoding.hpp"
#include "io/text/number_word.hpp"
#include "io/text/words.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kBufferBytes = std::size_t{1} << 16;
constexpr std::ptrdiff_t kMaxWordBytes = 256;
constexpr std::ptrdiff_t kLookahead = 2 * kMaxWordBytes;

}  // namespace

Scanner::Scanner(const std::string& path, const StageProgress& progress)
    : Scanner(decode_text(open_bytes(path, progress), input_name(path)), input_name(path)) {}

Scanner::Scanner(ByteSource text, std::string name, std::uint64_t first_line)
    : text_(std::move(text)),
      name_(std::move(name)),
      line_(first_line),
      buffer_(kBufferBytes + 1),
      position_(buffer_.data()),
      end_(position_),
      refill_at_(position_) {
  std::fill(kinds_.begin() + 0x80, kinds_.end(), Kind::kUnclear);
  kinds_['/'] = kinds_['%'] = Kind::kUnclear;
  kinds_['c'] = kinds_['C'] = kinds_['#'] = Kind::kComment;
  kinds_['\n'] = kinds_['\r'] = Kind::kLineEnd;
  // The last is the end-of-file mark of DOS.
  treat_as_spaces(" \t\v\f\x1a");
  refill();
}

void Scanner::treat_as_spaces(std::string_view characters) {
  for (const char character : characters) kinds_[static_cast<unsigned char>(character)] = Kind::kSpace;
}

void Scanner::treat_as_marks(std::string_view characters) {
  for (const char character : characters) kinds_[static_cast<unsigned char>(character)] = Kind::kMark;
}

void Scanner::refill() {
  if (ended_) return;
  const std::size_t kept = end_ - position_;
  std::memmove(buffer_.data(), position_, kept);
  const std::size_t size = kept + text_(buffer_.data() + kept, kBufferBytes - kept);
  ended_ = size < kBufferBytes;
  buffer_[size] = '\n';
  position_ = buffer_.data();
  end_ = position_ + size;
  refill_at_ = ended_ ? end_ : end_ - kLookahead;
}

std::size_t Scanner::space_length(const char* byte) const {
  if (kind_at(byte) != Kind::kUnclear) return kind_at(byte) == Kind::kSpace ? 1 : 0;
  const char* next = byte;
  return is_odd_space(next_character(next, end_)) ? next - byte : 0;
}

void Scanner::skip_spaces() {
  for (;;) {
    refill_if_low();
    const std::size_t length = space_length(position_);
    if (length == 0) return;
    position_ += length;
  }
}

bool Scanner::at_comment() const {
  if (kind_at(position_) != Kind::kComment) return position_[0] == '/' && position_[1] == '/';
  if (*position_ == '#') return !is_spreadsheet_error(word());
  if (lone_c_) return word().size() == 1;
  return spared_ending_.empty() || !lower_case(word()).ends_with(spared_ending_);
}

bool Scanner::at_gap() const {
  if (kind_at(position_) == Kind::kWord) return false;
  return kind_at(position_) == Kind::kLineEnd || space_length(position_) != 0 || *position_ == '%' ||
         at_comment();
}

bool Scanner::skip_spaces_and_comment() {
  skip_spaces();
  if (*position_ == '%') {
    skip_percent_line();
  } else if (at_comment()) {
    skip_line();
  }
  return kind_at(position_) != Kind::kLineEnd;
}

void Scanner::skip_percent_line() {
  ++position_;
  skip_spaces();
  if (!stops_at_percent_ || kind_at(position_) != Kind::kLineEnd) return skip_line();
  stopped_at_percent_ = true;
  // An archive shows damage only at its end.
  for (position_ = end_; !ended_; position_ = end_) refill();
}

bool Scanner::find_first_cell() {
  treat_as_spaces(",;\"");
  if (find_word() && is_separator_note(word())) skip_line();
  return find_word();
}

void Scanner::skip_opening() {
  constexpr std::size_t kMostKept = 16;
  do {
    skip_spaces();
    if (kind_at(position_) == Kind::kLineEnd) continue;
    if (*position_ == 'c' || *position_ == 'C' || (*position_ != '%' && !at_comment())) {
      // A tab may stand for an empty first cell.
      if (position_ != buffer_.data() && position_[-1] == '\t') --position_;
      break;
    }
    const std::string_view start = ahead().substr(0, kMaxWordBytes);
    if (opening_.comments.size() < kMostKept)
      opening_.comments.emplace_back(start.substr(0, start.find_first_of("\r\n")));
    skip_line();
  } while (take_line_end());
  opening_.next_line = line_;
}

void Scanner::skip_line() {
  for (;;) {
    while (kind_at(position_) != Kind::kLineEnd) ++position_;
    if (position_ != end_ || ended_) return;
    refill();
  }
}

bool Scanner::take_line_end() {
  refill_if_low();
  if (position_ == end_) return false;
  position_ += position_[0] == '\r' && position_[1] == '\n' && position_ + 1 != end_ ? 2 : 1;
  ++line_;
  return true;
}

std::string_view Scanner::word() const {
  if (kind_at(position_) == Kind::kMark) return {position_, 1};
  const char* next = position_;
  while (next - position_ < kMaxWordBytes && kind_at(next) < Kind::kMark && space_length(next) == 0) {
    // These two start a comment even with no space before them.
    if (next != position_ && (next[0] == '#' || (next[0] == '/' && next[1] == '/'))) break;
    next_character(next, end_);
  }
  return {position_, next};
}

bool Scanner::at_number() const {
  const char* next = position_;
  if (is_digit(*next)) return true;
  const char32_t sign = next_character(next, end_);
  return (sign == '-' || sign == '+' || is_odd_minus(sign)) && is_digit(*next);
}

bool Scanner::at_real() const {
  const char* next = position_;
  const char32_t sign = next_character(next, end_);
  if (sign != '-' && sign != '+' && !is_odd_minus(sign)) next = position_;
  return is_digit(next[*next == '.' ? 1 : 0]);
}

double Scanner::take_real(std::string_view what) {
  const std::string_view text = word();
  const std::optional<double> number = real_in(text);
  if (!number || text.size() >= kMaxWordBytes) fail_expecting(what);
  position_ += text.size();
  return *number;
}

std::int64_t Scanner::take_odd_integer(std::string_view what) {
  if (!at_number()) fail_expecting(what);
  const std::string_view text = word();
  const std::optional<double> number = real_in(text);
  if (!number || *number != std::floor(*number) || may_be_thousands(text)) fail_expecting(what);
  if (std::abs(*number) >= 0x1p53 || text.size() >= kMaxWordBytes)
    fail(fmt::format("{} is too large for {}", in_quotes(text), what));
  position_ += text.size();
  return static_cast<std::int64_t>(*number);
}

std::string_view Scanner::ahead() {
  refill_if_low();
  return {position_, end_};
}

std::size_t Scanner::take_bytes(char* buffer, std::size_t size) {
  std::size_t filled = 0;
  while (filled < size && !ahead().empty()) {
    const std::size_t count = ahead().copy(buffer + filled, size - filled);
    skip_bytes(count);
    filled += count;
  }
  return filled;
}

std::string_view Scanner::lines_ahead() {
  refill();
  const std::string_view all(position_, end_);
  const std::size_t last = all.find_last_of("\r\n");
  return ended_ || last == all.npos ? all : all.substr(0, last + 1);
}

Preview::Preview(Scanner& in) : Scanner(bytes_of(std::string(in.lines_ahead())), in.name(), in.line()) {}

void Scanner::fail(const std::string& cause) const {
  throw UserError(name_, line_, cause);
}

void Scanner::fail_expecting(std::string_view what) const {
  if (position_ == end_) fail(fmt::format("the file ends in place of {}: it is cut short", what));
  const bool line_ends = kind_at(position_) == Kind::kLineEnd;
  fail(fmt::format("expected {}, but found {}", what, line_ends ? "the end of the line" : in_quotes(word())));
}

}  // namespace oscillon
