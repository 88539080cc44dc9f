// How the copies that a Switching cannot give a start wait in line.

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

#include "router/switching/switching.hpp"

namespace oscillon::switching {

void Switching::join_line(const Exit& exit, Leg leg, Time now) {
  if (open_stay_ == kNone) {
    open_stay_ = stays_.make();
    stays_[open_stay_].copies_in_line = 0;
  }
  ++stays_[open_stay_].copies_in_line;
  const Id copy = copies_.make();
  copies_[copy] = {leg, open_stay_, kNone};
  Line& line = exit.link->lines[lane_of(exit.channel)];
  const Id before = std::exchange(line.last, copy);
  ++line.length;
  if (line.empty()) {
    line.first = copy;
    if (!exit.link->has_line()) exit.link->line_since = now;
    exit.link->lanes_in_line |= static_cast<std::uint8_t>(1U << lane_of(exit.channel));
    ask_for_turn(exit, now);
  } else {
    copies_[before].next = copy;
  }
}

[[gnu::noinline]] void Switching::close_stay(Channel channel, Time arrival, Time leaves) {
  Stay& stay = stays_[std::exchange(open_stay_, kNone)];
  stay.arrival = arrival;
  stay.leaves = leaves;
  stay.channel = channel;
  exit_for(channel).lane->slots.hold_for_now();
}

/// For when the first in a line can start, as far as that is known.
void Switching::ask_for_turn(const Exit& exit, Time now) {
  Lane& lane = *exit.lane;
  lane.is_watched = lane.slots.credits() == 0;
  if (!lane.is_watched) return ask_for_turn(link_of(exit.channel), now);
  if (const Time freed = lane.slots.next_freed(); freed != kNever)
    ask_for_turn(link_of(exit.channel), std::max(now, freed + exit.link->latency));
}

/// For that time, or once the link is free.
void Switching::ask_for_turn(LinkId link, Time time) {
  LinkState& state = links_[link];
  time = std::max(time, state.free_at);
  if (time >= state.turn_at) return;
  state.turn_at = time;
  const Station station = map_.links()[link].from;
  if (time >= agenda_.window_end())
    return agenda_.add(time, station, Agenda::kTurn, channel_of(link, 0), nullptr, {});
  late_turns_.push_back(agenda_.ticket_for_turn(time, station, link));
  std::ranges::push_heap(late_turns_, std::greater());
}

/// Those in line go before all that have yet to arrive, so it goes on for as long as they keep it busy.
[[gnu::noinline, gnu::flatten]] void Switching::take_turn(LinkId link, Time now) {
  LinkState& state = links_[link];
  if (state.turn_at != now) return;
  state.turn_at = kNever;
  if (is_adaptive_) plan_ends_.fill(now + 1);
  for (Time start = std::max(now, state.free_at); start < plan_end(state); start = state.free_at) {
    const unsigned lane = lane_to_serve(link, start);
    if (lane == kLanes) break;
    send_first_in_line({&state, &state.lanes[lane], channel_of(link, lane)}, start);
    if (!state.has_line()) return;
  }
  for (unsigned lanes = state.lanes_in_line; lanes != 0; lanes &= lanes - 1)
    ask_for_turn(exit_for(channel_of(link, std::countr_zero(lanes))), now);
}

/// That of the first copy in line which has a credit; kLanes if there is none, or it cannot yet be told.
unsigned Switching::lane_to_serve(LinkId link, Time start) {
  LinkState& state = links_[link];
  const auto place_in_line = [&](unsigned lane) {
    const Copy& first = copies_[state.lines[lane].first];
    return std::pair(stays_[first.stay].arrival, rank_of(first.leg, stays_[first.stay].channel));
  };
  for (unsigned lanes = state.lanes_in_line; lanes != 0;) {
    unsigned first = std::countr_zero(lanes);
    for (unsigned others = lanes & (lanes - 1); others != 0; others &= others - 1) {
      if (const unsigned other = std::countr_zero(others); place_in_line(other) < place_in_line(first))
        first = other;
    }
    if (has_credit({&state, &state.lanes[first], channel_of(link, first)}, start)) return first;
    // After the window, its credit may yet be on time.
    if (start >= agenda_.window_end()) break;
    lanes ^= 1U << first;
  }
  return kLanes;
}

void Switching::send_first_in_line(const Exit& exit, Time start) {
  Line& line = exit.link->lines[lane_of(exit.channel)];
  exit.link->stalled += exit.link->stall_until(start);
  const Copy copy = copies_[line.first];
  copies_.free(std::exchange(line.first, copy.next));
  if (--line.length == 0) {
    exit.link->lanes_in_line ^= static_cast<std::uint8_t>(1U << lane_of(exit.channel));
  } else {
    // A long line has left the cache.
    const Copy& second = copies_[line.first];
    __builtin_prefetch(&stays_[second.stay]);
    __builtin_prefetch(&copies_[second.next == kNone ? 0 : second.next]);
  }
  exit.lane->is_watched = false;
  transmit_with_care(exit, copy.leg, start);

  Stay& stay = stays_[copy.stay];
  stay.leaves = std::max(stay.leaves, start);
  if (--stay.copies_in_line > 0) return;
  Lane& buffer = *exit_for(stay.channel).lane;
  buffer.slots.stop_holding();
  release(stay.channel, buffer, stay.leaves);
  stays_.free(copy.stay);
}

}  // namespace oscillon::switching
