#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "io/text/byte_source.hpp"

namespace oscillon {

/// Takes a warning about a file. It may be empty.
using Warn = std::function<void(const std::string&)>;

/// Streams the words of a text through a fixed buffer, and counts its lines, which end in LF, CRLF or CR.
/// A word that begins with `c`, `C`, `#`, `%` or `//` starts a comment, which runs to the end of the line.
class Scanner {
 public:
  /// Opens a file, or standard input for `-`, in any supported compression and encoding.
  explicit Scanner(const std::string& path, const StageProgress& progress = {});
  Scanner(ByteSource text, std::string name, std::uint64_t first_line = 1);
  Scanner(const Scanner&) = delete;
  Scanner& operator=(const Scanner&) = delete;

  void treat_as_spaces(std::string_view characters);
  /// From now on, each of these is a word of its own.
  void treat_as_marks(std::string_view characters);
  /// From now on, words that begin with `c` start a comment only if that is the whole word.
  void require_lone_c() { lone_c_ = true; }
  /// From now on, those that end so, in any case, are keywords and start none.
  void spare_words_ending_in(std::string ending) { spared_ending_ = std::move(ending); }
  /// From now on, a line that holds only `%` is the last one.
  void stop_at_percent_line() { stops_at_percent_ = true; }
  [[nodiscard]] bool stopped_at_percent_line() const { return stopped_at_percent_; }

  /// The blank lines and the comments with which a text starts. A line that starts with `c` ends them, since
  /// in a table it may be a row.
  struct Opening {
    /// The starts of the first few.
    std::vector<std::string> comments;
    std::uint64_t next_line = 1;
  };
  void skip_opening();
  [[nodiscard]] const Opening& opening() const { return opening_; }

  /// Moves to the start of a word, unless the line has no more.
  bool find_word_in_line() {
    if (position_ < refill_at_) {
      position_ += *position_ == ' ';
      if (kind_at(position_) == Kind::kWord) return true;
    }
    return skip_spaces_and_comment();
  }

  /// Moves to the start of a word, unless the text has no more.
  bool find_word() {
    while (!find_word_in_line()) {
      if (!take_line_end()) return false;
    }
    return true;
  }

  /// The same in a file that a spreadsheet may have saved. From now on, commas, semicolons and quotes are
  /// spaces.
  bool find_first_cell();

  /// The word that was found, or the start of a very long one. Valid until the scanner moves.
  [[nodiscard]] std::string_view word() const;
  [[nodiscard]] bool at_number() const;
  /// The same, or at one that starts with its decimal point.
  [[nodiscard]] bool at_real() const;
  /// The first byte of the word that was found.
  [[nodiscard]] char initial() const { return *position_; }
  void skip_word() { position_ += word().size(); }
  /// Moves to the next word or line end, even if the word would start a comment.
  void skip_spaces();
  /// Moves to the end of the line.
  void skip_line();

  /// Takes the word that was found, which must be a whole number. `what` names it in the refusal.
  std::int64_t take_integer(std::string_view what) {
    const bool negative = *position_ == '-';
    const char* first = position_ + negative;
    const char* next = first;
    std::uint64_t value = 0;
    for (; *next >= '0' && *next <= '9'; ++next) value = value * 10 + (*next - '0');
    if (next == first || next - first > kMaxDigits || kind_at(next) < Kind::kMark) {
      return take_odd_integer(what);
    }
    position_ = next;
    return negative ? -static_cast<std::int64_t>(value) : static_cast<std::int64_t>(value);
  }

  /// The same for the next word, which must be on this line.
  std::int64_t take_integer_in_line(std::string_view what) {
    if (!find_word_in_line()) fail_expecting(what);
    return take_integer(what);
  }

  /// Takes the word that was found, which must be a finite number.
  double take_real(std::string_view what);

  // For formats that are not made of words.

  /// Steps over the line end at which the scanner stands. False at the end of the text.
  bool take_line_end();
  /// Whether spaces, a comment or a line end come next. Only valid after ahead().
  [[nodiscard]] bool at_gap() const;
  /// The next few hundred bytes or more, as far as there are any.
  std::string_view ahead();
  /// As many whole lines as the buffer holds, or the start of a longer one, and whether no others follow
  /// them.
  std::string_view lines_ahead();
  [[nodiscard]] bool holds_the_end() const { return ended_; }
  /// Steps over bytes of ahead(), without counting lines.
  void skip_bytes(std::size_t count) { position_ += count; }
  /// As a ByteSource.
  std::size_t take_bytes(char* buffer, std::size_t size);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::uint64_t line() const { return line_; }
  /// Throws UserError for the present line.
  [[noreturn]] void fail(const std::string& cause) const;
  /// The same, with what was found in place of `what`.
  [[noreturn]] void fail_expecting(std::string_view what) const;

 private:
  /// Those from kMark on end a word for certain.
  enum class Kind : std::uint8_t { kWord, kComment, kUnclear, kMark, kSpace, kLineEnd };
  static constexpr int kMaxDigits = 18;

  [[nodiscard]] Kind kind_at(const char* byte) const { return kinds_[static_cast<unsigned char>(*byte)]; }
  [[nodiscard]] std::size_t space_length(const char* byte) const;
  [[nodiscard]] bool at_comment() const;
  bool skip_spaces_and_comment();
  void skip_percent_line();
  std::int64_t take_odd_integer(std::string_view what);
  void refill_if_low() {
    if (position_ >= refill_at_) refill();
  }
  void refill();

  ByteSource text_;
  std::string name_;
  std::uint64_t line_;
  std::array<Kind, 256> kinds_{};
  /// The unread bytes are [position_, end_), and a line feed stands guard at end_.
  std::vector<char> buffer_;
  const char* position_;
  const char* end_;
  /// A word that starts before this point is whole in the buffer, or too long to be valid.
  const char* refill_at_;
  Opening opening_;
  std::string spared_ending_;
  bool ended_ = false;
  bool lone_c_ = false;
  bool stops_at_percent_ = false;
  bool stopped_at_percent_ = false;
};

/// Looks at the lines ahead without moving the scanner.
class Preview : public Scanner {
 public:
  explicit Preview(Scanner& in);
};

}  // namespace oscillon
