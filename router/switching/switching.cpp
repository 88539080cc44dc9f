// How a Switching moves packets and credits from link to link.

#include "router/switching/switching.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace oscillon::switching {

void Switching::run(Time until, std::vector<PacketRecord>* log) {
  log_ = log;
  while (agenda_.next_time() < until) {
    const std::span<Ticket> tickets = agenda_.open_window(until);
    plan_ends_ = {std::min(std::max(until, next_look_), agenda_.window_end() + most_ahead_),
                  agenda_.window_end()};
    run_window(tickets);
    agenda_.close_window();
    if (!landings_.empty()) land_packets();
  }
  if (until != kNever) agenda_.skip_to(until);
}

[[gnu::flatten]] void Switching::run_window(std::span<Ticket> tickets) {
  Ticket* const end = tickets.data() + tickets.size();
  const Ticket* in_order = tickets.data();
  for (Ticket* next = tickets.data(); next != end; ++next) {
    __builtin_prefetch(&agenda_.task_of(next[Agenda::kPadding]));
    const Agenda::Task& soon = agenda_.task_of(next[Agenda::kPadding / 2]);
    trips_.prefetch_for_fork(soon.leg);
    __builtin_prefetch(soon.lane);
    if (Agenda::is_tie(next[0], next[1]) && next >= in_order) [[unlikely]]
      in_order = break_tie(next, end);
    if (!late_turns_.empty()) [[unlikely]]
      take_late_turns(*next);

    const Agenda::Task& task = agenda_.task_of(*next);
    if (Agenda::kind_of(*next) == Agenda::kTurn) {
      take_turn(link_of(task.channel), agenda_.time_of(*next));
    } else {
      arrive(task, agenda_.time_of(*next));
    }
  }
  if (!late_turns_.empty()) take_late_turns(~Ticket{0});
}

std::tuple<NodeId, std::uint32_t, Channel, TileId> Switching::rank_of(Leg leg, Channel channel) const {
  const FabricEvent& event = trips_.event_of(leg);
  // The tile tells apart the copies that a source makes.
  return {event.source, event.emission, channel, copies_at_source_ ? map_.tile_at(leg.first_place) : 0};
}

/// Sorts the tickets that tie with the first, and returns where they end.
[[gnu::noinline]] Switching::Ticket* Switching::break_tie(Ticket* first, const Ticket* end) const {
  const auto comes_first = [this](Ticket one, Ticket other) {
    if (Agenda::kind_of(one) == Agenda::kTurn || Agenda::kind_of(other) == Agenda::kTurn) return one < other;
    const Agenda::Task& task = agenda_.task_of(one);
    const Agenda::Task& rival = agenda_.task_of(other);
    return rank_of(task.leg, task.channel) < rank_of(rival.leg, rival.channel);
  };
  Ticket* last = first + 1;
  while (last != end && Agenda::is_tie(*first, *last)) ++last;
  if (last - first != 2) {
    std::sort(first, last, comes_first);
  } else if (comes_first(first[1], first[0])) {
    std::swap(first[0], first[1]);
  }
  return last;
}

[[gnu::noinline]] void Switching::take_late_turns(Ticket before) {
  while (!late_turns_.empty() && late_turns_.front() < before) {
    const Ticket turn = late_turns_.front();
    std::ranges::pop_heap(late_turns_, std::greater());
    late_turns_.pop_back();
    take_turn(static_cast<LinkId>(turn), agenda_.time_of(turn));
  }
}

void Switching::arrive(const Agenda::Task& packet, Time now) {
  Lane& buffer = *packet.lane;
  // Where senders wait for credits, only a source queue can be full.
  if (!buffer.slots.admit(now)) [[unlikely]]
    return turn_away(packet, now);
  const Channel came_by = packet.channel;
  const Leg& leg = packet.leg;
  const Sign& sign = buffer.signpost->sign_for(leg.first_place);
  Time leaves = now;
  if (has_choices_) [[unlikely]] {
    leaves = choose_ways(packet, sign, now);
  } else {
    leaves = goes_whole(leg, sign) ? forward(buffer, sign.exit, leg, now) : fork(buffer, leg, &sign, now);
  }
  if (open_stay_ != kNone) [[unlikely]]
    return close_stay(came_by, now, leaves);
  release(came_by, buffer, leaves);
}

[[gnu::noinline]] void Switching::turn_away(const Agenda::Task& packet, Time now) {
  if (log_ != nullptr)
    log_->push_back({now, trips_.event_of(packet.leg), now, link_of(packet.channel), Fate::kDropped});
  arrivals_.turned_away += discard(link_of(packet.channel), packet.leg);
  LinkTally& drops = drops_[link_of(packet.channel)];
  ++(map_.is_source_queue(packet.channel) ? drops.source_drops : drops.buffer_drops);
}

/// Returns the latest start.
[[gnu::noinline, gnu::flatten]] Time Switching::fork(Lane& buffer, const Leg& leg, const Sign* sign,
                                                     Time now) {
  Time leaves = now;
  for_each_copy(*buffer.signpost, leg, sign, [&](const Exit& exit, const Leg& branch) {
    leaves = std::max(leaves, forward(buffer, exit, branch, now));
  });
  return leaves;
}

/// Sends a copy on, and returns its start; or puts it in line, and returns `now`. This is the usual case.
Time Switching::forward(Lane& buffer, const Exit& exit, const Leg& leg, Time now) {
  const LinkState& link = *exit.link;
  const Time start = std::max(now, link.free_at);
  // Whether it waits could not be predicted, but that it may also set a record can.
  const bool may_set_peak = ((now - start) & (Time{link.queue_peak} - buffer.slots.most_held())) < 0;
  if (may_set_peak || start >= plan_end(link) || exit.lane->slots.credits() == 0 || link.has_line() ||
      link.needs_care || log_ != nullptr) [[unlikely]]
    return forward_with_care(buffer, exit, leg, now);
  transmit(exit, leg, start);
  return start;
}

[[gnu::noinline, gnu::flatten]] Time Switching::forward_with_care(Lane& buffer, const Exit& exit,
                                                                  const Leg& leg, Time now) {
  LinkState& link = *exit.link;
  const Time start = std::max(now, link.free_at);
  // The link has had its turn, so if it is free now, those in line lack credits.
  const bool can_start = (link.has_line() ? start == now : start < plan_end(link)) && has_credit(exit, start);
  if (buffer.slots.most_held() > link.queue_peak && (!can_start || start > now))
    link.queue_peak = std::max(link.queue_peak, buffer.slots.held_at(now));
  if (!can_start) {
    join_line(exit, leg, now);
    return now;
  }
  link.stalled += link.stall_until(start);
  transmit_with_care(exit, leg, start);
  return start;
}

void Switching::transmit(const Exit& exit, const Leg& leg, Time start) {
  LinkState& link = *exit.link;
  const Time arrival = link.send(start);
  if (link.ends_at_tile) {
    trips_.prefetch_for_finish(leg);
    landings_.append() = {arrival, leg};
    return;
  }
  exit.lane->slots.spend(link.credits_a_packet);
  agenda_.add(arrival, link.to, Agenda::kArrival, exit.channel, exit.lane, leg);
}

/// It also sees to the log, to losses and to mail.
void Switching::transmit_with_care(const Exit& exit, const Leg& leg, Time start) {
  LinkState& link = *exit.link;
  if (!link.needs_care && log_ == nullptr) return transmit(exit, leg, start);
  const LinkId id = link_of(exit.channel);
  const FabricEvent& event = trips_.event_of(leg);
  const bool lost = map_.settings_of(id).loss > 0 &&
                    flights_.link_loses(flights_.dice(event.time, event.source, event.emission).for_links, id,
                                        map_.tile_at(leg.first_place));
  if (log_ != nullptr) log_->push_back({start, event, start, id, lost ? Fate::kLost : Fate::kCarried});
  if (lost) {
    link.send(start);
    discard(id, leg);
  } else if (link.ends_at_tile || has_own_buffer(id)) {
    transmit(exit, leg, start);
  } else {
    exit.lane->slots.spend(link.credits_a_packet);
    post_packet(exit.channel, leg, link.send(start));
  }
}

/// Frees a packet's slot from that time on.
void Switching::release(Channel channel, Lane& lane, Time time) {
  if (!lane.slots.has_room()) [[unlikely]]
    make_room(channel);
  lane.slots.free_at(time);
  if (lane.is_watched) [[unlikely]]
    announce_credit(channel, time);
}

[[gnu::noinline]] void Switching::make_room(Channel channel) {
  const Exit exit = exit_for(channel);
  exit.lane->slots.make_room(agenda_.window_start() - exit.link->latency);
}

[[gnu::noinline]] void Switching::announce_credit(Channel channel, Time freed) {
  const LinkState& link = links_[link_of(channel)];
  if (link.has_own_sender) return ask_for_turn(link_of(channel), freed + link.latency);
  post(map_.home_of_sender(channel), {freed + link.latency, {}, channel, 0}, {});
}

void Switching::restore_to_lines(const Parcel& parcel, Leg leg, Time now) {
  Lane& buffer = *exit_for(parcel.head.channel).lane;
  buffer.slots.admit(now);
  const auto wait = [&](const Exit& exit, const Leg& branch) { join_line(exit, branch, now); };
  const Sign& sign = buffer.signpost->sign_for(leg.first_place);
  if (goes_whole(leg, sign)) {
    wait(parcel.choice != 0 ? exit_for(parcel.choice) : sign.exit, leg);
  } else {
    for_each_copy(*buffer.signpost, leg, &sign, wait);
  }
  close_stay(parcel.head.channel, parcel.head.arrival, now);
}

}  // namespace oscillon::switching
