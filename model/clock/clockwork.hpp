#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/clock/normal.hpp"
#include "model/containers/cache_line.hpp"
#include "model/oscillator.hpp"
#include "model/record.hpp"

namespace oscillon {

/// Where one node's oscillator stands. Periods are in an Oscillator's fixed point.
struct alignas(kCacheLine) ClockState {
  /// The picosecond of its next tick, and the part of one beyond that.
  Time tick;
  std::uint32_t fraction;
  NodeId node;
  /// The number of that tick, from 0.
  std::uint64_t count;
  /// The period that it will end, but for what coupling does.
  std::uint64_t length;
  std::uint64_t own_period;
  /// Coupling does not bring the tick before this.
  Time earliest;
  /// Its frequency in that cycle, as a share of its own.
  Share32 level;
  Cycle level_cycle;
};

/// How clocks go from tick to tick. Every engine's do so here, but for the virtual engine's periodic ones.
class Clockwork {
 public:
  explicit Clockwork(const Oscillators& oscillators);

  [[nodiscard]] Time cycle() const { return cycle_; }
  [[nodiscard]] bool couples() const { return couples_; }

  /// Before its first tick.
  [[nodiscard]] ClockState start(NodeId node, Oscillator oscillator) const;
  /// Takes the next tick, and draws the period that it begins.
  void step(ClockState& clock) const;
  /// Takes all ticks before `time`, and returns the next one. It knows nothing of neighbours.
  Time skip_to(ClockState& clock, Time time) const;
  /// What the next tick of `source` does to a neighbour that does not tick in an earlier picosecond.
  void pull(ClockState& neighbour, const ClockState& source) const;

  /// In the units of a NodePhase, at a time between its last tick and its next.
  static std::int64_t phase_at(const ClockState& clock, Time time);

  /// Appends what does not follow from the time. docs/formats.md has the order.
  void save(const ClockState& clock, std::vector<std::int64_t>& words) const;
  /// For a clock as it starts. Returns the words that are left.
  std::span<const std::int64_t> restore(ClockState& clock, Time time,
                                        std::span<const std::int64_t> words) const;

 private:
  void for_each_saved(auto& clock, const auto& visit) const;
  [[nodiscard]] std::uint64_t drifted_period(ClockState& clock) const;
  [[nodiscard]] Time poisson_gap(const ClockState& clock, std::uint64_t period) const;

  Time cycle_;
  bool is_periodic_;
  bool is_poisson_;
  bool couples_;
  bool drifts_;
  Share32 jitter_;
  Share32 drift_;
  Share32 coupling_;
  /// Null unless there is jitter or drift.
  const NormalTable* normal_;
  RandomStream poisson_gaps_;
  std::uint64_t jitter_key_;
  std::uint64_t drift_key_;
};

}  // namespace oscillon
