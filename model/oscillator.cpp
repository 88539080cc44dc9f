#include "model/oscillator.hpp"

#include <algorithm>
#include <cmath>

#include "model/reporting/error.hpp"

namespace oscillon {

Oscillators::Oscillators(const OscillatorOptions& options, std::uint64_t seed)
    : options_(options), rhythms_(seed, Purpose::kOscillator), gaps_(seed, Purpose::kPoissonTick) {}

Rhythm Oscillators::drawn_rhythm(NodeId node) const {
  const auto bits = rhythms_.draw(node);
  return {1 + options_.spread * (2 * uniform_unit(bits.first) - 1), uniform_unit(bits.second)};
}

Oscillator Oscillators::tuned_to(Rhythm rhythm) const {
  const double period = static_cast<double>(options_.cycle) / rhythm.frequency;
  if (period < 1)
    throw UserError("an oscillator's period is under 1 ps; raise --cycle-ns or lower its frequency");
  if (period > static_cast<double>(Oscillator::kMaxPeriod)) {
    throw UserError(
        "an oscillator's period passes the limit of 8.7 s; lower --cycle-ns or --spread, or raise its "
        "frequency");
  }
  const auto fixed = [](double picoseconds) {
    return static_cast<std::uint64_t>(std::round(std::ldexp(picoseconds, Oscillator::kFractionBits)));
  };
  return {fixed(period), fixed(rhythm.phase * period)};
}

Time Oscillators::poisson_tick(NodeId node, std::uint64_t period, Time previous) const {
  const double unit = uniform_unit(gaps_.draw(node, static_cast<std::uint64_t>(previous)).first);
  const double gap = -std::log(1 - unit) * Oscillator::picoseconds(period);
  return previous + std::max<Time>(1, std::llround(gap));
}

}  // namespace oscillon
