#include "actors/virtual/scheduled/pace.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <utility>

namespace oscillon {
namespace {

/// How far to shift `time` to leave so many bits.
int shift_for(Time time, int bits) {
  return std::max(0, static_cast<int>(std::bit_width(static_cast<std::uint64_t>(time))) - bits);
}

Time least_gap(const Clocks::Clock& clock) {
  return static_cast<Time>(clock.period >> Oscillator::kFractionBits);
}

/// The longest that a node with a planned clock may have waited when a cycle begins. A shorter wait keeps
/// fewer tallies, but under Poisson ticks has far more nodes to catch up.
Time patience(Time cycle) {
  return 4 * cycle;
}

std::vector<AnyRule::Traits> traits_by_rule(const RuleBook& rules) {
  std::vector<AnyRule::Traits> traits;
  for (RuleIndex rule = 0; rule < static_cast<RuleIndex>(rules.size()); ++rule)
    traits.push_back(rules[rule].traits());
  return traits;
}

Time longest_wait_of(ShardState& state) {
  const Time cycle = state.model.oscillators.cycle();
  if (!state.clocks.are_periodic()) return patience(cycle) + cycle;
  const auto traits = traits_by_rule(state.model.rules);
  Time longest = 0;
  for (std::size_t index = 0; index < state.tables.heads.size(); ++index) {
    if (!traits[state.tables.node_at(state.tables.heads[index]).rule].passive) continue;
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
    if (state.clocks.are_periodic()) {
      set_gap(node, least_gap(state.clocks.all()[index]));
      note_tick(node, std::min(now - 1, state.clocks.next_tick(index) - gap_of(node)));
    } else {
      note_tick(node, now - 1);
    }
    node.notes<Pace>().outlook = Pace::kIsBusy;
    // A checkpoint's events may still be under way.
    note_emission(node, now);
  }
}

void Pacing::set_gap(NodeHead& node, Time gap) const {
  node.notes<Pace>().gap = static_cast<std::uint16_t>(
      std::min<Time>(gap >> gap_shift_, std::numeric_limits<std::uint16_t>::max()));
}

[[gnu::flatten]] void Pacing::follow_plan(ShardState& state, bool only_forgetful,
                                          const CatchUp& catch_up) const {
  if (!knows_ticks()) return;
  const ClockBank::Plan& plan = state.clocks.bank()->plan();
  const auto traits = traits_by_rule(state.model.rules);
  const Time now = state.step.time;
  const Time oldest = now - patience(state.model.oscillators.cycle());
  const auto is_paced = only_forgetful ? &AnyRule::Traits::forgetful : &AnyRule::Traits::passive;
  const std::span<const std::uint32_t> heads = state.tables.heads;
  for (std::size_t index = 0; index < heads.size(); ++index) {
    NodeHead& node = state.tables.node_at(heads[index]);
    const AnyRule::Traits& rule = traits[node.rule];
    if (!(rule.*is_paced)) continue;
    Time last = last_tick(node, now);
    if (last < oldest) [[unlikely]] {
      last = now - 1;
      if (rule.forgetful) catch_up(node, last);
    }
    // Nothing is delivered early past the end of the cycle, so later ticks do not matter.
    Time gap = state.cycle_end - last;
    Time previous = last;
    plan.visit_padded(index, [&](Time tick, bool is_real) {
      const Time since = tick - std::exchange(previous, tick);
      // The mask makes it kNever unless the tick is real.
      gap = std::min(gap, (since | (Time{is_real} - 1)) & kNever);
    });
    set_gap(node, gap);
    note_tick(node, last);
  }
}

}  // namespace oscillon
