#include "io/text/toml_text.hpp"

#include <fmt/core.h>

#include <utility>

#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"

namespace oscillon {
namespace {

bool is_bare(char32_t character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         (character >= '0' && character <= '9') || character == '_' || character == '-' || character >= 0x80;
}

/// Knows just enough of TOML to tell strings and comments from the rest.
class TomlCleaner {
 public:
  explicit TomlCleaner(Scanner& in) : in_(in) {}

  std::string run() && {
    for (in_.skip_spaces(); !in_.ahead().empty();) {
      const char initial = in_.initial();
      if (initial == '#') {
        in_.skip_line();
      } else if (initial == '"' || initial == '\'') {
        end_word();
        copy_string(initial);
      } else {
        copy_outside_string();
      }
    }
    end_word();
    return std::move(text_);
  }

 private:
  char32_t take() {
    if (text_.size() >= kMaxTomlBytes) {
      in_.fail(fmt::format("the file passes the limit of {} MiB for TOML", kMaxTomlBytes >> 20));
    }
    const std::string_view ahead = in_.ahead();
    if (ahead.front() == '\r' || ahead.front() == '\n') {
      in_.take_line_end();
      return '\n';
    }
    const char* next = ahead.data();
    const char32_t character = next_character(next, next + ahead.size());
    in_.skip_bytes(next - ahead.data());
    return character;
  }

  void copy(std::size_t characters) {
    for (; characters > 0 && !in_.ahead().empty(); --characters) append_utf8(text_, take());
  }

  void copy_string(char quote) {
    const std::string triple(3, quote);
    const bool multiline = in_.ahead().starts_with(triple);
    const std::string closing = multiline ? triple : std::string(1, quote);
    copy(closing.size());
    while (!in_.ahead().empty() && !in_.ahead().starts_with(closing)) {
      if (!multiline && (in_.initial() == '\n' || in_.initial() == '\r'))
        in_.fail("a closing quote is missing");
      copy(quote == '"' && in_.initial() == '\\' ? 2 : 1);
    }
    copy(closing.size());
    // A multi-line string may itself end in one or two quotes.
    for (int extra = 0; multiline && extra < 2 && in_.ahead().starts_with(quote); ++extra) copy(1);
    word_start_ = text_.size();
  }

  void copy_outside_string() {
    char32_t character = take();
    if (is_odd_space(character) || character == '\v' || character == '\f' || character == 0x1a)
      character = ' ';
    if (is_odd_minus(character)) character = '-';
    if (character >= 0x2018 && character <= 0x201f) in_.fail("curly quotes are not TOML; use straight ones");
    if (character == 0) in_.fail("a zero byte: this is not a text file");
    if (is_bare(character)) {
      word_has_accents_ = word_has_accents_ || character >= 0x80;
      return append_utf8(text_, character);
    }
    end_word();
    check_nesting(character);
    append_utf8(text_, character);
    word_start_ = text_.size();
  }

  void end_word() {
    if (!std::exchange(word_has_accents_, false)) return;
    text_.insert(word_start_, 1, '"');
    text_ += '"';
  }

  /// toml++ recurses once for each part of a dotted key, with no limit of its own.
  void check_nesting(char32_t character) {
    if (character == '[' || character == '{') ++brackets_;
    if ((character == ']' || character == '}') && brackets_ > 0) --brackets_;
    if (character == '.') ++dots_;
    if (character == '=' || character == ',' || character == '\n') dots_ = 0;
    if (brackets_ > kMaxNesting || dots_ >= kMaxNesting) {
      in_.fail(fmt::format("nesting passes the limit of {} levels", kMaxNesting));
    }
  }

  Scanner& in_;
  std::string text_;
  std::size_t word_start_ = 0;
  bool word_has_accents_ = false;
  std::size_t brackets_ = 0;
  std::size_t dots_ = 0;
};

}  // namespace

std::string read_toml_text(Scanner& in) {
  return TomlCleaner(in).run();
}

}  // namespace oscillon
