#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "actors/virtual/kernel/big_vector.hpp"
#include "model/containers/fetch_soon.hpp"
#include "model/oscillator.hpp"

namespace oscillon {

/// The oscillators of a worker's nodes, numbered in the order of adding. Each knows its first tick from one
/// common time on, the origin.
class Clocks {
 public:
  struct Clock {
    /// Periodic: that tick in fixed point, modulo 2^64. Poisson: its time.
    std::uint64_t next;
    std::uint64_t period;
  };

  explicit Clocks(const Oscillators& oscillators) : oscillators_(oscillators) {}

  void reserve(std::size_t nodes) { clocks_.reserve(nodes); }
  void add(NodeId id, Oscillator oscillator);
  /// Sets them going, once. After time 0, Poisson ones must each be given their next tick.
  void start_at(Time time);
  void set_poisson_tick(std::size_t node, Time time) {
    clocks_[node].next = static_cast<std::uint64_t>(time);
  }

  [[nodiscard]] bool are_poisson() const { return oscillators_.poisson(); }
  [[nodiscard]] double ticks_per_picosecond() const { return ticks_per_picosecond_; }
  [[nodiscard]] Time origin() const { return origin_; }
  [[nodiscard]] Time next_tick(std::size_t node) const;
  /// A node's first tick at `time` or later. For each node, the times asked for must not fall.
  Time first_tick_from(std::size_t node, Time time);

  /// For a caller that moves them all on at once, and then the origin.
  std::span<Clock> all() { return clocks_; }
  void set_origin(Time time) { origin_ = time; }

  void prefetch(std::size_t node) const { fetch_soon(&clocks_[node]); }

 private:
  const Oscillators& oscillators_;
  BigVector<Clock> clocks_;
  /// Under Poisson ticks only.
  std::vector<NodeId> ids_;
  double ticks_per_picosecond_ = 0;
  Time origin_ = 0;
};

}  // namespace oscillon
