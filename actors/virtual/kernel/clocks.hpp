#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "actors/virtual/kernel/big_vector.hpp"
#include "model/clock/clock_bank.hpp"
#include "model/containers/fetch_soon.hpp"

namespace oscillon {

/// The oscillators of a worker's nodes, numbered in the order of adding. Periodic ones take two words each,
/// and know their first tick from one common time on, the origin. Any others are in a ClockBank.
class Clocks {
 public:
  struct Clock {
    /// That tick in fixed point, modulo 2^64.
    std::uint64_t next;
    std::uint64_t period;
  };

  explicit Clocks(const Oscillators& oscillators);

  void reserve(std::size_t nodes);
  void add_tile(std::span<const NodeId> nodes, std::span<const Oscillator> oscillators);
  /// Sets them going, once. After time 0, each tile of a bank must be restored too.
  void start_at(Time time);

  /// Null if they are periodic.
  ClockBank* bank() { return bank_ ? &*bank_ : nullptr; }
  [[nodiscard]] bool are_periodic() const { return !bank_; }
  [[nodiscard]] double ticks_per_picosecond() const { return ticks_per_picosecond_; }
  [[nodiscard]] Time origin() const { return origin_; }
  /// As the bank's.
  Time first_tick_from(std::size_t node, Time time);

  // For periodic ones.
  [[nodiscard]] Time next_tick(std::size_t node) const;
  /// It counts from the origin.
  [[nodiscard]] Oscillator oscillator(std::size_t node) const;
  /// For a caller that moves them all on at once, and then the origin.
  std::span<Clock> all() { return clocks_; }
  void set_origin(Time time) { origin_ = time; }

  void prefetch(std::size_t node) const {
    if (bank_) return bank_->prefetch(node);
    fetch_soon(&clocks_[node]);
  }

 private:
  BigVector<Clock> clocks_;
  double ticks_per_picosecond_ = 0;
  Time origin_ = 0;
  std::optional<ClockBank> bank_;
};

}  // namespace oscillon
