#pragma once

#include <cstdint>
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

  /// `heads` has a node for each clock.
  TickSchedule(Clocks& clocks, std::span<const std::uint32_t> heads) : clocks_(clocks), heads_(heads) {}

  /// At the clocks' origin.
  void begin();
  /// Opens the next slice, which ends at `limit` or before.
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
  // Both write the ticks of the nodes from `node` on to `open_`, until there are `enough`, and return how
  // many.
  std::size_t write_periodic_ticks(std::size_t& node, std::size_t enough);
  std::size_t write_poisson_ticks(std::size_t& node, std::size_t enough);
  void file_block(std::size_t count);
  std::size_t gather_slice(std::size_t slice);
  void sort_open(std::size_t count);
  void make_room(std::size_t count);
  void end_slice(std::size_t count);

  Clocks& clocks_;
  std::span<const std::uint32_t> heads_;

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
