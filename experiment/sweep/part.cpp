#include "experiment/sweep/part.hpp"

#include <fmt/format.h>

#include "io/text/parse_number.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {

SweepPart SweepPart::parse(const std::string& text) {
  constexpr std::uint32_t kMostParts = 100'000;
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) throw UserError("must be K/N, such as 3/8 for the third of eight parts");
  const auto number_in = [](const std::string& digits, const char* name, std::uint32_t most) {
    try {
      return static_cast<std::uint32_t>(parse_whole(digits, 1, most));
    } catch (const UserError& error) {
      throw UserError(fmt::format("in K/N, {} {}", name, error.what()));
    }
  };
  const std::uint32_t count = number_in(text.substr(slash + 1), "N", kMostParts);
  return {number_in(text.substr(0, slash), "K", count), count};
}

bool SweepPart::holds(std::size_t run) const {
  // Each round of dealing starts elsewhere, or one part could get every run of the slowest combination.
  return (run + scramble(run / count) % count) % count == number - 1;
}

std::string SweepPart::name() const {
  return fmt::format("{}-of-{}", number, count);
}

}  // namespace oscillon
