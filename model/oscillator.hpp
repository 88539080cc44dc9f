#pragma once

#include <cstdint>

#include "model/ids.hpp"
#include "model/random.hpp"

namespace oscillon {

enum class TickMode { kPeriodic, kPoisson };

struct OscillatorOptions {
  /// The nominal period.
  Time cycle = 500'000;
  /// Frequencies are uniform in [1 - spread, 1 + spread) ticks a cycle.
  double spread = 0.1;
  TickMode ticks = TickMode::kPeriodic;
};

struct Rhythm {
  /// Ticks a cycle.
  double frequency;
  /// The time of the first tick, in periods.
  double phase;
};

/// Times in fixed point. With whole picoseconds, some twenty pairs on a full tile would share a period
/// and never drift apart.
struct Oscillator {
  static constexpr int kFractionBits = 20;
  static constexpr Time kMaxPeriod = Time{1} << 43;

  std::uint64_t period;
  std::uint64_t phase;

  /// Tick k falls in picosecond floor(phase + k * period).
  [[nodiscard]] __uint128_t exact_tick(std::uint64_t k) const { return phase + __uint128_t{k} * period; }
  [[nodiscard]] Time tick(std::uint64_t k) const { return static_cast<Time>(exact_tick(k) >> kFractionBits); }

  [[nodiscard]] std::uint64_t ticks_before(Time time) const {
    const __uint128_t exact = static_cast<__uint128_t>(time) << kFractionBits;
    return exact <= phase ? 0 : static_cast<std::uint64_t>((exact - phase - 1) / period) + 1;
  }

  static double picoseconds(std::uint64_t fixed) { return static_cast<double>(fixed) / (1 << kFractionBits); }
};

/// The oscillators of one run.
class Oscillators {
 public:
  Oscillators(const OscillatorOptions& options, std::uint64_t seed);

  [[nodiscard]] Time cycle() const { return options_.cycle; }
  [[nodiscard]] bool poisson() const { return options_.ticks == TickMode::kPoisson; }

  /// The rhythm that mismatch gives a node, unless its rule sets another.
  [[nodiscard]] Rhythm drawn_rhythm(NodeId node) const;
  /// Refuses a period under a picosecond or over kMaxPeriod.
  [[nodiscard]] Oscillator tuned_to(Rhythm rhythm) const;

  /// The Poisson tick that follows the one at `previous`; the first one follows -1.
  [[nodiscard]] Time poisson_tick(NodeId node, std::uint64_t period, Time previous) const;

 private:
  OscillatorOptions options_;
  RandomStream rhythms_;
  RandomStream gaps_;
};

}  // namespace oscillon
