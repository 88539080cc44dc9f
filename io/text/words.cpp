#include "io/text/words.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/text/encoding.hpp"

namespace oscillon {
namespace {

bool is_control(char32_t character) {
  return character < ' ' || (character >= 0x7f && character < 0xa0);
}

}  // namespace

std::string lower_case(std::string_view word) {
  std::string lower(word);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

bool is_keyword(std::string_view word, std::initializer_list<std::string_view> keywords) {
  return std::ranges::find(keywords, lower_case(word)) != keywords.end();
}

bool is_spreadsheet_error(std::string_view word) {
  return is_keyword(word, {"#n/a", "#ref!", "#div/0!", "#value!", "#name?", "#num!", "#null!"});
}

bool is_missing_value(std::string_view text) {
  return text == "NA" || text == "<NA>" || text == "None" || is_keyword(text, {"nan", "null", "n/a"});
}

std::string_view trimmed(std::string_view text, std::string_view padding) {
  text.remove_prefix(std::min(text.find_first_not_of(padding), text.size()));
  return text.substr(0, text.find_last_not_of(padding) + 1);
}

bool has_control_character(std::string_view text) {
  const char* end = text.data() + text.size();
  for (const char* position = text.data(); position != end;) {
    if (is_control(next_character(position, end))) return true;
  }
  return false;
}

std::string printable(std::string_view text, std::size_t most_bytes) {
  std::string shown;
  const char* position = text.data();
  const char* end = position + text.size();
  while (position != end && shown.size() < most_bytes) {
    const char32_t character = next_character(position, end);
    if (is_control(character)) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned>(character));
    } else {
      append_utf8(shown, character);
    }
  }
  return position == end ? shown : shown + "...";
}

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostShown = 60;
  return fmt::format("'{}'", printable(text, kMostShown));
}

}  // namespace oscillon
