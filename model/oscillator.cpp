#include "model/oscillator.hpp"

#include <cmath>
#include <numeric>
#include <string>
#include <utility>

#include "model/clock/normal.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Further out, an oscillator could stand still. The cut is on both sides, which keeps the mean.
constexpr double kWidestMismatch = 0.9;

double gaussian_mismatch(double deviation, std::uint64_t key) {
  for (std::uint64_t attempt = 0;; ++attempt) {
    const Share32 deviate = NormalTable::get().deviate(subdraw(key, attempt));
    const double mismatch = deviation * static_cast<double>(deviate) / kWholeShare;
    if (std::abs(mismatch) < kWidestMismatch) return mismatch;
  }
}

}  // namespace

double OscillatorOptions::mean_frequency() const {
  if (!frequencies) return 1;
  return std::accumulate(frequencies->begin(), frequencies->end(), 0.0) /
         static_cast<double>(frequencies->size());
}

Oscillators::Oscillators(OscillatorOptions options, std::uint64_t seed)
    : options_(std::move(options)), seed_(seed), rhythms_(seed, Purpose::kOscillator) {}

Rhythm Oscillators::drawn_rhythm(NodeId node) const {
  const auto bits = rhythms_.draw(node);
  const double mismatch = options_.mismatch == Mismatch::kGaussian
                              ? gaussian_mismatch(options_.spread, bits.first)
                              : options_.spread * (2 * uniform_unit(bits.first) - 1);
  return {1 + mismatch, uniform_unit(bits.second)};
}

Rhythm Oscillators::natural_rhythm(NodeId node, std::size_t place, NodeId nodes) const {
  Rhythm rhythm = drawn_rhythm(node);
  if (const auto& given = options_.frequencies)
    rhythm.frequency = given->at(given->size() == nodes ? node : place);
  return rhythm;
}

Oscillator Oscillators::tuned_to(Rhythm rhythm) const {
  const double period = static_cast<double>(options_.cycle) / rhythm.frequency;
  if (period < 1)
    throw UserError("an oscillator's period is under 1 ps; raise --cycle-ns or lower its frequency");
  if (period > static_cast<double>(longest_period())) {
    const std::string limit = options_.is_disturbed() ? "0.54 s under jitter, drift or coupling" : "8.7 s";
    throw UserError("an oscillator's period passes the limit of " + limit +
                    "; lower --cycle-ns or --spread, or raise its frequency");
  }
  const auto fixed = [](double picoseconds) {
    return static_cast<std::uint64_t>(std::round(std::ldexp(picoseconds, Oscillator::kFractionBits)));
  };
  return {fixed(period), fixed(rhythm.phase * period)};
}

}  // namespace oscillon
