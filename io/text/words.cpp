#include "io/text/words.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "io/text/encoding.hpp"

namespace oscillon {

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

std::string in_quotes(std::string_view text) {
  constexpr std::size_t kMostShown = 60;
  std::string shown;
  const char* position = text.data();
  const char* end = position + text.size();
  while (position != end && shown.size() < kMostShown) {
    const char32_t character = next_character(position, end);
    if (character < ' ' || (character >= 0x7f && character < 0xa0)) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned>(character));
    } else {
      append_utf8(shown, character);
    }
  }
  return fmt::format("'{}{}'", shown, position == end ? "" : "...");
}

}  // namespace oscillon
