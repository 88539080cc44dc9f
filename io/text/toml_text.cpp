#include "io/text/toml_text.hpp"

#include <fmt/format.h>

#include <utility>

#include "io/text/encoding.hpp"
#include "io/text/limits.hpp"
#include "io/text/words.hpp"

namespace oscillon {
namespace {

bool is_bare(char32_t character) {
  return (character >= 'a' && character <= 'z') || (character >= 'A' && character <= 'Z') ||
         (character >= '0' && character <= '9') || character == '_' || character == '-' || character >= 0x80;
}

/// Knows just enough of TOML to tell strings, comments, keys and values apart.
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
    follow_structure(character);
    append_utf8(text_, character);
    word_start_ = text_.size();
  }

  void end_word() {
    const std::string_view word = std::string_view(text_).substr(word_start_);
    if (std::exchange(word_has_accents_, false)) {
      // Right after an empty string, the quote alone would open a multi-line one.
      text_.insert(word_start_, " \"");
      text_ += '"';
    } else if (in_value_ && word.size() >= 4 && is_keyword(word, {"true", "false"})) {
      text_.replace(word_start_, word.size(), lower_case(word));
    }
  }

  void follow_structure(char32_t character) {
    if (character == '[' || character == '{') open_brackets_ += static_cast<char>(character);
    if ((character == ']' || character == '}') && !open_brackets_.empty()) open_brackets_.pop_back();
    if (character == '=') key_dots_ += dots_;
    if (character == '.') ++dots_;
    if (character == '=' || character == ',' || character == '\n') dots_ = 0;

    if (character == '=' || character == '}') in_value_ = true;
    if (character == '{' || (character == '\n' && open_brackets_.empty())) in_value_ = false;
    if (character == ',') in_value_ = open_brackets_.ends_with('[');

    // toml++ recurses once for each part of a dotted key, with no limit of its own.
    if (open_brackets_.size() > kMaxNesting || dots_ >= kMaxNesting) {
      in_.fail(fmt::format("nesting passes the limit of {} levels", kMaxNesting));
    }
    if (key_dots_ > kMaxKeyDots) {
      in_.fail(fmt::format(
          R"(dotted keys pass the limit of {} dots; write a = {{ type = ... }} for a.type, and "a.1" in quotes)",
          kMaxKeyDots));
    }
  }

  Scanner& in_;
  std::string text_;
  std::size_t word_start_ = 0;
  bool word_has_accents_ = false;
  /// Otherwise in a key or a table's header.
  bool in_value_ = false;
  std::string open_brackets_;
  /// Of the present key, and of all keys so far.
  std::size_t dots_ = 0;
  std::size_t key_dots_ = 0;
};

}  // namespace

std::string read_toml_text(Scanner& in) {
  return TomlCleaner(in).run();
}

}  // namespace oscillon
