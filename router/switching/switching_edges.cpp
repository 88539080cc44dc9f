// How packets enter and leave a Switching: from and to its tiles, and by mail.

#include <algorithm>
#include <bit>
#include <cstring>

#include "router/switching/switching.hpp"

namespace oscillon::switching {
namespace {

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

void Switching::send(const FabricEvent& event, TileId from, std::span<const Destination> destinations) {
  const FabricSpec& spec = map_.spec();
  if (spec.multicast != Multicast::kTable) {
    Floods* floods = trips_.floods();
    floods != nullptr ? floods->find_addressees(from, destinations, addressees_)
                      : map_.find_addressees(from, destinations, addressees_);
    destinations = addressees_;
  }
  if (destinations.empty() ||
      (destinations.size() == 1 && destinations[0].tile == from && !spec.routes_local))
    return;
  const Exit queue = exit_for(FabricMap::source_queue(from));
  agenda_.add(event.time, from, Agenda::kArrival, queue.channel, queue.lane,
              begin_trip(event, destinations, from, spec.routes_local));
}

Leg Switching::begin_trip(const FabricEvent& event, std::span<const Destination> destinations, TileId from,
                          bool wants_own) {
  // A source sends its copies in order of tile.
  return copies_at_source_ ? trips_.begin_as_listed(event, destinations)
                           : trips_.begin(event, destinations, from, wants_own);
}

void Switching::expect(const PacketHead& head, std::span<const Destination> destinations) {
  const Link& link = map_.links()[link_of(head.channel)];
  agenda_.add(head.arrival, map_.is_source_queue(head.channel) ? link.from : link.to, Agenda::kArrival,
              head.channel, exit_for(head.channel).lane,
              begin_trip(head.event, destinations, map_.home_of(link.from), true));
}

void Switching::expect_credit(Channel channel, Time arrival) {
  const Exit exit = exit_for(channel);
  release(channel, *exit.lane, arrival - exit.link->latency);
}

[[gnu::flatten]] void Switching::land_packets() {
  for (const auto& [arrival, leg] : landings_) {
    const FabricEvent& event = trips_.event_of(leg);
    trips_.finish(leg, [&](const Stop& stop) {
      arrivals_.add_arrival(stop.to, arrival - event.time);
      if (stop.to.targets == 0) return;
      if (is_own(stop.to.tile)) {
        deliveries_.append() = {arrival, event, stop.to};
      } else {
        post(stop.to.tile, {arrival, event, channel_of(map_.last_link(stop.to.tile), 0), 0}, {&stop, 1});
      }
    });
  }
  landings_.clear();
}

[[gnu::noinline]] std::uint64_t Switching::discard(LinkId link, Leg leg) {
  ++drops_.hold(link).dropped;
  std::uint64_t targets = 0;
  trips_.finish(leg, [&](const Stop& stop) { targets += stop.to.targets; });
  events_dropped_ += targets;
  return targets;
}

[[gnu::noinline]] void Switching::post_packet(Channel channel, Leg leg, Time arrival) {
  post(map_.home_of_buffer(channel), {arrival, trips_.event_of(leg), channel, 0}, trips_.stops_of(leg));
  trips_.finish(leg, [](const Stop&) {});
}

[[gnu::noinline]] void Switching::post(TileId tile, PacketHead head, std::span<const Stop> stops) {
  Mailbag& mail = mail_[std::ranges::upper_bound(bounds_, tile) - bounds_.begin() - 1];
  head.destinations = static_cast<std::uint32_t>(stops.size());
  append_bytes(mail, head);
  for (const Stop& stop : stops) append_bytes(mail, stop.to);
}

void Switching::take_in(std::string_view mail) {
  while (!mail.empty()) {
    const auto head = take_bytes<PacketHead>(mail);
    addressees_.resize(head.destinations);
    for (Destination& destination : addressees_) destination = take_bytes<Destination>(mail);
    if (addressees_.empty()) {
      expect_credit(head.channel, head.arrival);
    } else if (map_.ends_at_tile(link_of(head.channel))) {
      deliveries_.append() = {head.arrival, head.event, addressees_.front()};
    } else {
      expect(head, addressees_);
    }
  }
}

}  // namespace oscillon::switching
