#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "actors/virtual/kernel/big_vector.hpp"
#include "model/oscillator.hpp"

namespace oscillon {

/// The ticks of a worker's nodes, in order of time and then of being added.
///
/// Ticks do not depend on events. So those of a whole span of time, usually a cycle, are written out in one
/// pass over the oscillators and radix-sorted, and the kernel can see which nodes come next.
class TickSchedule {
 public:
  struct Tick {
    /// From the start of the span.
    std::uint32_t offset;
    std::uint32_t handle;
  };
  /// The last tick is followed by one at the span's end, and then by room for so many to be prefetched for.
  static constexpr std::size_t kLookahead = 256;

  explicit TickSchedule(const Oscillators& oscillators) : oscillators_(oscillators) {}

  void reserve(std::size_t nodes);
  /// `handle` is what the node's ticks will carry.
  void add(std::uint32_t handle, NodeId id, Oscillator oscillator);
  /// Sets the oscillators going. After time 0, Poisson ones must each be given their next tick.
  void start_at(Time time);
  void set_poisson_tick(std::size_t node, Time time) {
    clocks_[node].next = static_cast<std::uint64_t>(time);
  }
  /// A node's first tick from the end of the span on.
  [[nodiscard]] Time tick_after_span(std::size_t node) const;
  /// In the order of adding.
  [[nodiscard]] std::span<const std::uint32_t> handles() const { return handles_; }

  // Where nodes sleep, no spans are planned, and each tick is asked for by itself instead.
  /// A node's first tick at `time` or later. For each node, the times asked for must not fall.
  Time first_tick_from(std::size_t node, Time time);

  [[gnu::always_inline]] void prefetch_clock(std::size_t node) const { __builtin_prefetch(&clocks_[node]); }

  /// Begins the next span, which ends at `limit` or before.
  void plan_span(Time limit);
  [[nodiscard]] Time span_start() const { return span_start_; }
  [[nodiscard]] Time span_end() const { return span_end_; }

  [[nodiscard]] const Tick* next() const { return next_; }
  [[nodiscard]] std::size_t index_of(const Tick* tick) const { return tick - ticks_.data(); }
  /// So many ticks from this one on, or the rest of the span's.
  [[nodiscard]] std::span<const Tick> upcoming(const Tick* tick, std::size_t most) const {
    return {tick, std::min(most, count_ - index_of(tick))};
  }
  void skip_to(const Tick* tick) { next_ = tick; }
  /// No tick comes before this.
  [[nodiscard]] Time next_time() const { return span_start_ + next_->offset; }

 private:
  struct Clock {
    /// Periodic: the next tick in fixed point, modulo 2^64. Poisson: its time.
    std::uint64_t next;
    std::uint64_t period;
  };

  std::size_t write_periodic_ticks();
  std::size_t write_poisson_ticks();
  void sort_ticks(std::size_t count);
  void end_ticks(std::size_t count);

  const Oscillators& oscillators_;
  BigVector<Clock> clocks_;
  BigVector<std::uint32_t> handles_;
  /// Under Poisson ticks only.
  std::vector<NodeId> ids_;
  double ticks_per_picosecond_ = 0;

  Time span_start_ = 0;
  Time span_end_ = 0;
  BigVector<Tick> ticks_;
  BigVector<Tick> spare_;
  std::vector<std::uint32_t> bins_;
  std::size_t count_ = 0;
  const Tick* next_ = nullptr;
};

}  // namespace oscillon
