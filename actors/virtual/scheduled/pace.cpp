#include "actors/virtual/scheduled/pace.hpp"

#include <algorithm>
#include <bit>
#include <limits>

namespace oscillon {
namespace {

/// How far to shift `time` to leave so many bits.
int shift_for(Time time, int bits) {
  return std::max(0, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(time))) - bits);
}

Time least_gap(const Clocks::Clock& clock) {
  return static_cast<Time>(clock.period >> Oscillator::kFractionBits);
}

/// kNever under Poisson ticks.
Time longest_wait_of(ShardState& state) {
  if (state.clocks.are_poisson()) return kNever;
  std::vector<bool> is_passive;
  for (RuleIndex rule = 0; rule < static_cast<RuleIndex>(state.model.rules.size()); ++rule)
    is_passive.push_back(state.model.rules[rule].traits().passive);
  Time longest = 0;
  for (std::size_t index = 0; index < state.tables.heads.size(); ++index) {
    if (!is_passive[state.tables.node_at(state.tables.heads[index]).rule]) continue;
    const Time first_wait = state.clocks.next_tick(index) - state.step.time;
    longest = std::max({longest, first_wait + 1, least_gap(state.clocks.all()[index]) + 1});
  }
  return longest;
}

}  // namespace

Pacing::Pacing(ShardState& state)
    : longest_wait_(longest_wait_of(state)),
      gap_shift_(shift_for(std::min(longest_wait_, kLongestLookahead), 16)),
      // Fine enough to tell a flight, and coarse enough not to come round within a cycle or two.
      stamp_shift_(std::max(shift_for(state.flights.longest_flight(), 4),
                            shift_for(state.model.oscillators.cycle(), 7))),
      // A stamp is rounded down, so two may differ by one more than the time between them.
      stamps_in_a_flight_((state.flights.longest_flight() >> stamp_shift_) + 2) {
  const Time now = state.step.time;
  for (std::size_t index = 0; index < state.tables.heads.size(); ++index) {
    NodeHead& node = state.tables.node_at(state.tables.heads[index]);
    node.notes<Pace>().gap = static_cast<std::uint16_t>(std::min<Time>(
        least_gap(state.clocks.all()[index]) >> gap_shift_, std::numeric_limits<std::uint16_t>::max()));
    note_tick(node, std::min(now - 1, state.clocks.next_tick(index) - gap_of(node)));
    node.notes<Pace>().outlook = Pace::kIsBusy;
    // A checkpoint's events may still be under way.
    note_emission(node, now);
  }
}

}  // namespace oscillon
