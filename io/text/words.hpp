#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace oscillon {

inline bool is_digit(char byte) {
  return byte >= '0' && byte <= '9';
}

/// Changes ASCII letters only.
std::string lower_case(std::string_view word);

/// Whether a word is one of some lower-case keywords, in any case.
bool is_keyword(std::string_view word, std::initializer_list<std::string_view> keywords);

/// Excel puts it before the separator, on a first line of its own.
inline bool is_separator_note(std::string_view word) {
  return is_keyword(word, {"sep="});
}

/// Such as `#N/A`. It stands in place of a value, and so starts no comment.
bool is_spreadsheet_error(std::string_view word);

/// As R and pandas write one.
bool is_missing_value(std::string_view text);

std::string_view trimmed(std::string_view text, std::string_view padding = " ");

bool has_control_character(std::string_view text);

/// The text as UTF-8, with control characters spelled out, so that it cannot steer a terminal or break a
/// line. Past about `most_bytes`, it ends in three dots.
std::string printable(std::string_view text, std::size_t most_bytes = std::string::npos);

/// The user's text for a message: printable, shortened and in quotes.
std::string in_quotes(std::string_view text);

}  // namespace oscillon
