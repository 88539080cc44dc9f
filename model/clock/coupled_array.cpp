#include "model/clock/coupled_array.hpp"

#include <algorithm>
#include <bit>

namespace oscillon {
namespace {

/// A time within it and a place make one word.
constexpr Time kLongestCoupledSpan = (Time{1} << 32) - 1;
constexpr int kRoundsInARow = std::countr_zero(CoupledArray::kWidth);

/// Plays so many rounds of a tournament again, from an entry upward.
void replay(std::uint64_t* earliest, std::size_t entry, int rounds) {
  std::uint64_t key = earliest[entry];
#pragma GCC unroll 6
  for (; rounds > 0; --rounds, entry /= 2) earliest[entry / 2] = key = std::min(key, earliest[entry ^ 1]);
}

}  // namespace

std::span<const CoupledArray::Tick> CoupledArray::run(const Clockwork& clockwork,
                                                      std::span<ClockState> clocks, Time from, Time to) {
  ticks_.clear();
  for (; from < to && !clocks.empty(); from += kLongestCoupledSpan)
    run_span(clockwork, clocks, from, std::min(to, from + kLongestCoupledSpan));
  return ticks_;
}

// Unlike a heap, a tournament takes a changed entry with no branch to mispredict. Unlike a calendar, it does
// not slow down when the clocks lock and their ticks crowd together.
[[gnu::flatten]] void CoupledArray::run_span(const Clockwork& shared, std::span<ClockState> clocks, Time from,
                                             Time to) {
  // A copy, whose members need not be read again after each store.
  const Clockwork clockwork = shared;
  const std::size_t leaves = std::bit_ceil(std::max<std::size_t>(clocks.size(), kWidth));
  const int rounds_among_rows = std::countr_zero(leaves / kWidth);
  earliest_.assign(2 * leaves, ~std::uint64_t{0});
  std::uint64_t* earliest = earliest_.data();
  const auto enter = [&](std::size_t place) {
    earliest[leaves + place] =
        static_cast<std::uint64_t>(std::min(clocks[place].tick, to) - from) << 32 | place;
  };
  for (std::size_t place = 0; place < clocks.size(); ++place) enter(place);
  for (std::size_t entry = leaves - 1; entry > 0; --entry) replay(earliest, 2 * entry, 1);

  while (true) {
    const std::size_t place = static_cast<std::uint32_t>(earliest[1]);
    ClockState& clock = clocks[place];
    if (clock.tick >= to) return;
    ticks_.emplace_back() = {clock.tick, static_cast<std::uint32_t>(place)};
    // Gives the neighbour's leaf, or at an edge this clock's own.
    const auto pull = [&](std::size_t neighbour, bool is_there) {
      if (!is_there || neighbour >= clocks.size()) return leaves + place;
      clockwork.pull(clocks[neighbour], clock);
      enter(neighbour);
      return leaves + neighbour;
    };
    const std::size_t above = pull(place - kWidth, place >= kWidth);
    const std::size_t below = pull(place + kWidth, true);
    const std::size_t left = pull(place - 1, place % kWidth != 0);
    const std::size_t right = pull(place + 1, place % kWidth != kWidth - 1);
    clockwork.step(clock);
    enter(place);
    // Of three entries side by side, the middle one plays against one of the others, and is replayed with it.
    replay(earliest, above, kRoundsInARow);
    replay(earliest, below, kRoundsInARow);
    replay(earliest, left, kRoundsInARow);
    replay(earliest, right, kRoundsInARow);
    replay(earliest, above / kWidth, rounds_among_rows);
    replay(earliest, below / kWidth, rounds_among_rows);
  }
}

}  // namespace oscillon
