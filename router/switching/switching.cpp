#include "router/switching/switching.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <tuple>
#include <utility>

namespace oscillon {
namespace {

Time shortest_step(const FabricMap& map) {
  Time least = kNever;
  for (const LinkSpec& link : map.levels()) {
    least = std::min({least, link.latency, link.rate_mhz > 0 ? link.sending_time() : kNever});
  }
  return least;
}

/// Heads and destinations differ in alignment.
template <class T>
void append_bytes(Mailbag& mail, const T& item) {
  mail.put(std::bit_cast<std::array<char, sizeof item>>(item));
}

template <class T>
T take_bytes(std::string_view& bytes) {
  T item;
  std::memcpy(&item, bytes.data(), sizeof item);
  bytes.remove_prefix(sizeof item);
  return item;
}

}  // namespace

Switching::Switching(const Flights& flights, std::vector<TileId> bounds, std::uint32_t worker)
    : flights_(flights),
      map_(flights.map()),
      bounds_(std::move(bounds)),
      first_tile_(bounds_[worker]),
      own_tiles_(bounds_[worker + 1] - first_tile_),
      horizon_(map_.settings_of(map_.last_link(0)).hop_time()),
      links_(map_.links().size()),
      agenda_(shortest_step(map_),
              horizon_ + std::ranges::max(map_.levels(), {}, &LinkSpec::hop_time).hop_time()),
      mail_(bounds_.size() - 1) {
  for (LinkId link = 0; link < links_.size(); ++link) {
    const bool has_buffer = !map_.ends_at_tile(link) && is_own(map_.home_of_buffer(2 * link));
    if (has_buffer || is_own(map_.home_of_sender(2 * link)))
      links_.hold(link, [this](LinkId on_page) { return state_at_rest(on_page); });
  }
}

Switching::LinkState Switching::state_at_rest(LinkId link) const {
  const LinkSpec& spec = map_.settings_of(link);
  const Lane lane{.credits = spec.buffer};
  // A tile takes whatever comes.
  const bool uses_credits = !map_.spec().drops_when_full && !map_.ends_at_tile(link);
  return {0, spec.sending_time(), spec.latency, {lane, lane}, spec.buffer, uses_credits, spec.loss > 0};
}

void Switching::send(const FabricEvent& event, TileId from, std::span<const Destination> destinations) {
  map_.find_addressees(from, destinations, addressees_);
  if (addressees_.empty()) return;
  expect(make_packet(event, event.time, FabricMap::source_queue(from), chain_of(addressees_)));
}

Switching::Id Switching::chain_of(std::span<const Destination> destinations) {
  Id first = kNone;
  for (std::size_t left = destinations.size(); left > 0; --left) {
    const Id stop = stops_.make();
    stops_[stop] = {destinations[left - 1], std::exchange(first, stop)};
  }
  return first;
}

Switching::Id Switching::make_packet(const FabricEvent& event, Time arrival, Channel channel, Id first_stop) {
  const Id packet = packets_.make();
  packets_[packet] = {event, arrival, channel, first_stop, 0};
  return packet;
}

void Switching::expect(Id packet) {
  const Packet& coming = packets_[packet];
  const std::uint64_t order =
      Task::kFirstPacket + (std::uint64_t{coming.event.source} << 32 | coming.event.emission);
  agenda_.push({coming.arrival, order, stops_[coming.next].to.tile, packet});
}

[[gnu::flatten]] void Switching::run(Time until, std::vector<PacketRecord>* log) {
  log_ = log;
  while (agenda_.next_time() < until) {
    if (!agenda_.is_open()) {
      agenda_.open();
      continue;
    }
    const Task task = agenda_.front();
    agenda_.pop();
    if (task.order == Task::kCredit) {
      take_credit(task.subject, task.time);
    } else if (task.order == Task::kTurn) {
      serve(task.subject, task.time);
    } else {
      arrive(task.subject);
    }
  }
}

void Switching::arrive(Id packet) {
  const Packet arrived = packets_[packet];
  const Time now = arrived.arrival;
  LinkState& way_in = links_[arrived.channel / 2];
  Lane& buffer = way_in.lanes[arrived.channel % 2];
  // Where senders wait for credits, only a source queue can be full.
  if (buffer.held == way_in.buffer) {
    if (log_ != nullptr) log_->push_back({now, arrived.event, now, arrived.channel / 2, Fate::kDropped});
    discard(way_in, arrived.next);
    return packets_.free(packet);
  }
  split(arrived);
  for (const Branch& branch : branches_) {
    LinkState& way_out = links_[branch.channel / 2];
    Lane& line = way_out.lanes[branch.channel % 2];
    // The link has had its turn, so if it is free and has a credit, no other copy waits in this lane.
    if (way_out.free_at <= now && line.credits > 0) {
      transmit(arrived.event, branch.channel, way_out, branch.first_stop, now);
      continue;
    }
    join_line(packet, buffer, line, branch.first_stop);
    ask_for_turn(branch.channel / 2, way_out, now);
    way_out.tally.queue_peak = std::max<std::uint64_t>(way_out.tally.queue_peak, buffer.held);
  }
  if (packets_[packet].copies_waiting == 0) release(packet, way_in, now);
}

void Switching::split(const Packet& packet) {
  branches_.clear();
  const bool shares_links = map_.spec().multicast != Multicast::kSource;
  for (Id stop = packet.next; stop != kNone;) {
    const Channel channel = map_.next_channel(packet.channel, stops_[stop].to.tile);
    // In a tree, a stop goes with the one before it, or up with the first, or starts a branch.
    auto branch = branches_.rbegin();
    while (shares_links && branch != branches_.rend() && branch->channel != channel) ++branch;
    if (shares_links && branch != branches_.rend()) {
      stops_[std::exchange(branch->last_stop, stop)].next = stop;
    } else {
      branches_.push_back({channel, stop, stop});
    }
    stop = std::exchange(stops_[stop].next, kNone);
  }
}

void Switching::join_line(Id packet, Lane& buffer, Lane& line, Id first_stop) {
  if (packets_[packet].copies_waiting++ == 0) ++buffer.held;
  const Id copy = copies_.make();
  copies_[copy] = {packet, first_stop, kNone};
  (line.first_copy == kNone ? line.first_copy : copies_[line.last_copy].next) = copy;
  line.last_copy = copy;
}

void Switching::release(Id packet, LinkState& link, Time now) {
  const Channel channel = packets_[packet].channel;
  packets_.free(packet);
  if (!link.uses_credits || map_.is_source_queue(channel)) return;
  if (const TileId sender = map_.home_of_sender(channel); is_own(sender)) {
    return_credit(channel, link.lanes[channel % 2], now, now + link.latency);
  } else {
    post(sender, {now + link.latency, {}, channel, 0}, kNone);
  }
}

void Switching::return_credit(Channel channel, Lane& line, Time now, Time arrival) {
  if (line.credits == 0) return agenda_.push({arrival, Task::kCredit, 0, channel});
  // One out for each one in keeps the chain short.
  collect_credit(line, now);
  const Id credit = returning_.make();
  returning_[credit] = {arrival, kNone};
  (line.first_returning == kNone ? line.first_returning : returning_[line.last_returning].next) = credit;
  line.last_returning = credit;
}

bool Switching::collect_credit(Lane& line, Time now) {
  const Id first = line.first_returning;
  if (first == kNone || returning_[first].arrival > now) return false;
  line.first_returning = returning_[first].next;
  returning_.free(first);
  ++line.credits;
  return true;
}

void Switching::spend_credit(Channel channel, Lane& line, Time now) {
  if (--line.credits > 0 || collect_credit(line, now)) return;
  while (line.first_returning != kNone) {
    const ReturningCredit credit = returning_[line.first_returning];
    agenda_.push({credit.arrival, Task::kCredit, 0, channel});
    returning_.free(std::exchange(line.first_returning, credit.next));
  }
}

void Switching::take_credit(Channel channel, Time now) {
  LinkState& state = links_[channel / 2];
  if (state.lanes[channel % 2].credits++ == 0) ask_for_turn(channel / 2, state, now);
}

void Switching::ask_for_turn(LinkId link, LinkState& state, Time now) {
  const auto can_send = [](const Lane& line) { return line.first_copy != kNone && line.credits > 0; };
  if (state.has_turn || !(can_send(state.lanes[0]) || can_send(state.lanes[1]))) return;
  state.has_turn = true;
  agenda_.push({std::max(now, state.free_at), Task::kTurn, 0, link});
}

void Switching::serve(LinkId link, Time now) {
  LinkState& state = links_[link];
  const auto place_in_line = [&](const Lane& line) {
    const WaitingCopy& copy = copies_[line.first_copy];
    const Packet& packet = packets_[copy.packet];
    return std::tuple(packet.arrival, packet.event.source, packet.event.emission,
                      stops_[copy.first_stop].to.tile);
  };
  while (state.free_at <= now) {
    Lane* chosen = nullptr;
    for (Lane& line : state.lanes) {
      if (line.first_copy == kNone || line.credits == 0) continue;
      if (chosen == nullptr || place_in_line(line) < place_in_line(*chosen)) chosen = &line;
    }
    if (chosen == nullptr) break;
    const WaitingCopy copy = copies_[chosen->first_copy];
    copies_.free(std::exchange(chosen->first_copy, copy.next));
    const FabricEvent event = packets_[copy.packet].event;
    transmit(event, 2 * link + (chosen == state.lanes.data() ? 0 : 1), state, copy.first_stop, now);
    if (--packets_[copy.packet].copies_waiting > 0) continue;
    const Channel came_by = packets_[copy.packet].channel;
    LinkState& way_in = links_[came_by / 2];
    --way_in.lanes[came_by % 2].held;
    release(copy.packet, way_in, now);
  }
  state.has_turn = false;
  ask_for_turn(link, state, now);
}

void Switching::transmit(const FabricEvent& event, Channel channel, LinkState& state, Id first_stop,
                         Time now) {
  const LinkId link = channel / 2;
  state.free_at = now + state.sending_time;
  ++state.tally.packets;
  const bool lost =
      state.is_lossy && flights_.link_loses(flights_.dice(event.time, event.source, event.emission).for_links,
                                            link, stops_[first_stop].to.tile);
  if (log_ != nullptr) log_->push_back({now, event, now, link, lost ? Fate::kLost : Fate::kCarried});
  if (lost) return discard(state, first_stop);

  const Time arrival = state.free_at + state.latency;
  if (map_.ends_at_tile(link)) return deliver(event, channel, first_stop, arrival);
  if (state.uses_credits) spend_credit(channel, state.lanes[channel % 2], now);
  if (const TileId receiver = map_.home_of(map_.links()[link].to); is_own(receiver)) {
    expect(make_packet(event, arrival, channel, first_stop));
  } else {
    post(receiver, {arrival, event, channel, 0}, first_stop);
  }
}

void Switching::deliver(const FabricEvent& event, Channel channel, Id first_stop, Time arrival) {
  for (Id next = first_stop; next != kNone;) {
    const Id stop = std::exchange(next, std::exchange(stops_[next].next, kNone));
    const Destination to = stops_[stop].to;
    arrivals_.add_arrival(to, arrival - event.time);
    if (to.targets > 0 && !is_own(to.tile)) {
      post(to.tile, {arrival, event, channel, 0}, stop);
      continue;
    }
    if (to.targets > 0) deliveries_.append() = {arrival, event, to};
    stops_.free(stop);
  }
}

void Switching::discard(LinkState& link, Id first_stop) {
  ++link.tally.dropped;
  for (Id stop = first_stop; stop != kNone;) {
    events_dropped_ += stops_[stop].to.targets;
    stops_.free(std::exchange(stop, Id{stops_[stop].next}));
  }
}

[[gnu::noinline]] void Switching::post(TileId tile, PacketHead head, Id first_stop) {
  Mailbag& mail = mail_[std::ranges::upper_bound(bounds_, tile) - bounds_.begin() - 1];
  for (Id stop = first_stop; stop != kNone; stop = stops_[stop].next) ++head.destinations;
  append_bytes(mail, head);
  for (Id stop = first_stop; stop != kNone;) {
    append_bytes(mail, stops_[stop].to);
    stops_.free(std::exchange(stop, Id{stops_[stop].next}));
  }
}

void Switching::take_in(std::string_view mail) {
  while (!mail.empty()) {
    const auto head = take_bytes<PacketHead>(mail);
    addressees_.resize(head.destinations);
    for (Destination& destination : addressees_) destination = take_bytes<Destination>(mail);
    if (addressees_.empty()) {
      agenda_.push({head.arrival, Task::kCredit, 0, head.channel});
    } else if (map_.ends_at_tile(head.channel / 2)) {
      deliveries_.append() = {head.arrival, head.event, addressees_.front()};
    } else {
      expect(make_packet(head.event, head.arrival, head.channel, chain_of(addressees_)));
    }
  }
}

}  // namespace oscillon
