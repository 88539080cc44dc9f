#include "io/text/parse_number.hpp"

#include <fmt/format.h>

#include <cmath>

#include "io/text/number_from.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

double parse_real(const std::string& text, double least, double most) {
  const std::optional<double> number = number_from<double>(text);
  if (!number || std::isnan(*number) || *number < least || *number > most) {
    throw UserError(fmt::format("must be a number from {} to {}", least, most));
  }
  return *number;
}

std::uint64_t parse_whole(const std::string& text, std::uint64_t least, std::uint64_t most) {
  std::optional<std::uint64_t> number = number_from<std::uint64_t>(text);
  if (const auto real = number_from<double>(text);
      !number && real && *real >= 0 && *real <= 0x1p53 && *real == std::floor(*real)) {
    number = static_cast<std::uint64_t>(*real);
  }
  if (!number || *number < least || *number > most) {
    throw UserError(fmt::format("must be a whole number from {} to {}", least, most));
  }
  return *number;
}

}  // namespace oscillon
