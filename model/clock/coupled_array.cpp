#include "model/clock/coupled_array.hpp"

#include <algorithm>
#include <bit>

namespace oscillon {
namespace {

/// A time within it and a place make one word.
constexpr Time kLongestCoupledSpan = (Time{1} << 32) - 1;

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
[[gnu::flatten]] void CoupledArray::run_span(const Clockwork& clockwork, std::span<ClockState> clocks,
                                             Time from, Time to) {
  const auto key_of = [&](std::size_t place) {
    return static_cast<std::uint64_t>(std::min(clocks[place].tick, to) - from) << 32 | place;
  };
  const std::size_t leaves = std::bit_ceil(clocks.size());
  earliest_.assign(2 * leaves, ~std::uint64_t{0});
  std::uint64_t* earliest = earliest_.data();
  for (std::size_t place = 0; place < clocks.size(); ++place) earliest[leaves + place] = key_of(place);
  for (std::size_t entry = leaves - 1; entry > 0; --entry)
    earliest[entry] = std::min(earliest[2 * entry], earliest[2 * entry + 1]);

  const auto enter = [&](std::size_t place) {
    std::uint64_t key = earliest[leaves + place] = key_of(place);
    for (std::size_t entry = leaves + place; entry > 1; entry /= 2)
      earliest[entry / 2] = key = std::min(key, earliest[entry ^ 1]);
  };
  while (true) {
    const auto place = static_cast<std::uint32_t>(earliest[1]);
    ClockState& clock = clocks[place];
    if (clock.tick >= to) return;
    ticks_.push_back({clock.tick, place});
    const auto pull = [&](std::size_t neighbour) {
      if (neighbour >= clocks.size()) return;
      clockwork.pull(clocks[neighbour], clock);
      enter(neighbour);
    };
    if (place >= kWidth) pull(place - kWidth);
    if (place % kWidth != 0) pull(place - 1);
    if (place % kWidth != kWidth - 1) pull(place + 1);
    pull(place + kWidth);
    clockwork.step(clock);
    enter(place);
  }
}

}  // namespace oscillon
