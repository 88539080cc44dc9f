#include "io/text/number_word.hpp"

#include <algorithm>

#include "io/text/encoding.hpp"
#include "io/text/number_from.hpp"
#include "io/text/words.hpp"

namespace oscillon {

std::optional<double> real_in(std::string_view word) {
  if (word.empty()) return std::nullopt;
  const auto begins_size = [](char byte) { return is_digit(byte) || byte == '.'; };
  if (begins_size(word.front())) return number_from<double>(word);
  const char* digits = word.data();
  const char* end = digits + word.size();
  const char32_t sign = next_character(digits, end);
  if ((sign != '-' && sign != '+' && !is_odd_minus(sign)) || digits == end || !begins_size(*digits))
    return std::nullopt;
  const std::optional<double> size = number_from<double>({digits, end});
  return size && sign != '+' ? -*size : size;
}

bool may_be_thousands(std::string_view word, char mark) {
  return word.size() > 4 && word[word.size() - 4] == mark &&
         std::all_of(word.end() - 3, word.end(), is_digit);
}

}  // namespace oscillon
