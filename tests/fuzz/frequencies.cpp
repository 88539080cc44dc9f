// Ticks a cycle, as --frequencies takes them.

#include <tuple>

#include "io/oscillators/read_frequencies.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {

void check(const std::string& input) {
  const Oscillators oscillators({.jitter = 0.1}, 1);
  const auto frequencies =
      read_text(input, [&](const std::string& path) { return read_frequencies(path, oscillators).values; });
  if (!frequencies) return;
  require(!frequencies->empty(), "there is a frequency");
  for (const double frequency : *frequencies) {
    require(frequency > 0, "each frequency is positive");
    // A refusal here would come without its line, and counts as a finding.
    std::ignore = oscillators.tuned_to({frequency, 0.5});
  }
}

}  // namespace oscillon::fuzz
