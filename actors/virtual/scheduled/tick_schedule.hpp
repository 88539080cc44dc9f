#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "actors/virtual/kernel/clocks.hpp"

namespace oscillon {

/// The ticks of a worker's nodes, in order of time and then of the nodes.
///
/// Ticks do not depend on events. So those of a whole *span* of time, usually a cycle, are written in one
/// pass over the clocks. They are sorted in two stages that each stay in the cache: a *block* of nodes at a
/// time into *slices* of the span, and each slice when time reaches it.
class TickSchedule {
 public:
  struct Tick {
    /// From the start of the span.
    std::uint32_t offset;
    /// Where its head is.
    std::uint32_t node;
  };
  /// A slice's last tick is followed by one at its end, and then by room for so many to be prefetched for.
  static constexpr std::size_t kLookahead = 256;

  /// By number among the clocks.
  struct NodeRange {
    std::size_t first;
    std::size_t last;
  };
  /// Takes one range's sorted ticks of a span. It moves those that are still to be run to the front, and
  /// returns their number.
  using Sieve = std::function<std::size_t(std::size_t range, std::span<Tick>)>;

  /// `heads` has a node for each clock.
  TickSchedule(Clocks& clocks, std::span<const std::uint32_t> heads) : clocks_(clocks), heads_(heads) {}

  /// At the clocks' origin. The ranges rise, and must outlive it.
  void begin(std::span<const NodeRange> sifted = {}, Sieve sieve = {});
  /// Opens the next slice, which ends at `limit` or before. A bank of clocks must be planned up to there.
  void open_slice(Time limit);
  [[nodiscard]] Time span_start() const { return span_start_; }
  [[nodiscard]] Time slice_end() const { return slice_end_; }

  [[nodiscard]] const Tick* next() const { return next_; }
  /// The one after the slice's last.
  [[nodiscard]] const Tick* end() const { return end_; }
  void skip_to(const Tick* tick) { next_ = tick; }
  /// No tick comes before this.
  [[nodiscard]] Time next_time() const { return span_start_ + next_->offset; }

 private:
  void plan_span(Time limit);
  void write_span();
  // These append ticks to the `count` in `open_`, and return the new count.
  std::size_t write_ticks(NodeRange nodes, std::size_t count);
  std::size_t write_planned_ticks(const ClockBank::Plan& plan, NodeRange nodes, std::size_t count);
  void file_block(std::size_t count);
  std::size_t gather_slice(std::size_t slice);
  void sort(std::span<Tick> ticks, int bits);
  void make_room(std::size_t count);
  void end_slice(std::size_t count);

  Clocks& clocks_;
  std::span<const std::uint32_t> heads_;
  std::span<const NodeRange> sifted_;
  Sieve sieve_;

  Time span_start_ = 0;
  Time span_end_ = 0;
  int slice_bits_ = 0;
  std::size_t slices_ = 0;
  /// Block by block, and in each slice by slice. Not used while a span has one slice.
  BigVector<Tick> filed_;
  /// Where each block's part of each slice starts there, and where the last one ends.
  std::vector<std::uint32_t> part_starts_;

  Time slice_end_ = 0;
  BigVector<Tick> open_;
  BigVector<Tick> spare_;
  std::vector<std::uint32_t> bins_;
  const Tick* next_ = nullptr;
  const Tick* end_ = nullptr;
};

}  // namespace oscillon
