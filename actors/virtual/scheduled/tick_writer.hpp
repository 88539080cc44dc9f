#pragma once

#include <cstdint>
#include <span>

#include "actors/virtual/scheduled/tick_schedule.hpp"

namespace oscillon {

/// In the clocks' fixed point.
struct SpanBounds {
  std::uint64_t start;
  std::uint64_t length;

  [[nodiscard]] TickSchedule::Tick tick_at(std::uint64_t exact_time, std::uint32_t node) const {
    return {static_cast<std::uint32_t>((exact_time - start) >> Oscillator::kFractionBits), node};
  }
};

struct WrittenTicks {
  std::size_t nodes;
  std::size_t ticks;
};

/// So many ticks after the last may be overwritten.
inline constexpr std::size_t kMostWrittenPast = 4;

/// Writes the span's ticks of periodic clocks in order, and moves those on. It stops before any with over
/// two. Where the processor has AVX2, it takes four clocks at a time.
WrittenTicks write_few_ticks(std::span<Clocks::Clock> clocks, const std::uint32_t* heads, SpanBounds span,
                             TickSchedule::Tick* out);
/// The same on any processor.
WrittenTicks write_few_ticks_singly(std::span<Clocks::Clock> clocks, const std::uint32_t* heads,
                                    SpanBounds span, TickSchedule::Tick* out);

}  // namespace oscillon
