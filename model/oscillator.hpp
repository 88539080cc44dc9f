#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/ids.hpp"
#include "model/random.hpp"

namespace oscillon {

enum class TickMode { kPeriodic, kPoisson };

enum class Mismatch { kUniform, kGaussian };

struct OscillatorOptions {
  /// The nominal period.
  Time cycle = 500'000;
  /// Frequencies are uniform in [1 - spread, 1 + spread) ticks a cycle, or have this standard deviation.
  double spread = 0.1;
  TickMode ticks = TickMode::kPeriodic;
  Mismatch mismatch = Mismatch::kUniform;
  /// Standard deviations: of each period as a share of it, and of a frequency's step in each cycle.
  double jitter = 0;
  double drift = 0;
  /// The share of the way to its nearest tick by which a neighbour's tick moves a phase.
  double coupling = 0;
  /// In place of drawn ones: by node if there are as many as nodes, and otherwise by place on a tile.
  std::shared_ptr<const std::vector<double>> frequencies = nullptr;

  [[nodiscard]] bool is_disturbed() const { return jitter > 0 || drift > 0 || coupling > 0; }
  /// Whether each tick follows from an Oscillator alone.
  [[nodiscard]] bool is_periodic() const { return ticks == TickMode::kPeriodic && !is_disturbed(); }
  /// Whether there are phases that an Oscillator does not tell.
  [[nodiscard]] bool has_wandering_phases() const { return ticks == TickMode::kPeriodic && is_disturbed(); }
  /// In ticks a cycle.
  [[nodiscard]] double mean_frequency() const;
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
  /// Jitter and drift can stretch a period nearly thirteen times.
  static constexpr Time kMaxDisturbedPeriod = kMaxPeriod / 16;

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
  Oscillators(OscillatorOptions options, std::uint64_t seed);

  [[nodiscard]] const OscillatorOptions& options() const { return options_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  [[nodiscard]] Time cycle() const { return options_.cycle; }

  /// The rhythm that mismatch gives a node.
  [[nodiscard]] Rhythm drawn_rhythm(NodeId node) const;
  /// That, or with the given frequency, for a node at this place on its tile in a network of so many. Its
  /// rule may set another.
  [[nodiscard]] Rhythm natural_rhythm(NodeId node, std::size_t place, NodeId nodes) const;
  /// Refuses a period under a picosecond or over the limit.
  [[nodiscard]] Oscillator tuned_to(Rhythm rhythm) const;
  [[nodiscard]] Time longest_period() const {
    return options_.is_disturbed() ? Oscillator::kMaxDisturbedPeriod : Oscillator::kMaxPeriod;
  }

 private:
  OscillatorOptions options_;
  std::uint64_t seed_;
  RandomStream rhythms_;
};

}  // namespace oscillon
