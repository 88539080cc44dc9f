#include "io/text/parse_number.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/text/number_from.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Such as 1e18 or 2.5e3. It goes by the digits, since a double would round most of the large ones.
std::optional<std::uint64_t> whole_with_exponent(const std::string& text) {
  const std::optional<double> real = number_from<double>(text);
  if (!real || std::isnan(*real) || *real < 0 || *real > 0x1p64) return std::nullopt;
  if (*real == 0) return 0;
  const std::size_t mark = std::min(text.find_first_of("eE"), text.size());
  const std::size_t point = std::min(text.find('.'), mark);
  std::string digits = text.substr(0, mark);
  std::erase(digits, '.');
  const std::int64_t length =
      static_cast<std::int64_t>(point) + (mark < text.size() ? std::stoll(text.substr(mark + 1)) : 0);
  if (length <= 0 || digits.find_first_not_of('0', length) != digits.npos) return std::nullopt;
  digits.resize(length, '0');
  return number_from<std::uint64_t>(digits);
}

}  // namespace

double parse_real(const std::string& text, double least, double most) {
  const std::optional<double> number = number_from<double>(text);
  if (!number || std::isnan(*number) || *number < least || *number > most) {
    throw UserError(fmt::format("must be a number from {} to {}", least, most));
  }
  return *number;
}

std::uint64_t parse_whole(const std::string& text, std::uint64_t least, std::uint64_t most) {
  std::optional<std::uint64_t> number = number_from<std::uint64_t>(text);
  if (!number) number = whole_with_exponent(text);
  if (!number || *number < least || *number > most) {
    throw UserError(fmt::format("must be a whole number from {} to {}", least, most));
  }
  return *number;
}

}  // namespace oscillon
