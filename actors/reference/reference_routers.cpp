#include "actors/reference/reference_routers.hpp"

#include <algorithm>
#include <utility>

#include "router/switching/floods.hpp"

namespace oscillon {

ReferenceRouters::ReferenceRouters(const Flights& flights)
    : flights_(flights),
      map_(flights.map()),
      buffers_(kLanes * map_.links().size()),
      credits_spent_(buffers_.size()),
      lines_(map_.links().size()),
      free_at_(lines_.size()),
      line_since_(lines_.size()) {
  tally_.links.resize(lines_.size());
}

void ReferenceRouters::send(const FabricEvent& event, TileId from,
                            std::span<const Destination> destinations) {
  Parcel packet{{event.time, event, FabricMap::source_queue(from), 0}, {}};
  map_.find_addressees(from, destinations, packet.destinations);
  if (!packet.destinations.empty()) packets_under_way_.insert(packet);
}

Time ReferenceRouters::next_time() const {
  return std::min({packets_under_way_.empty() ? kNever : packets_under_way_.begin()->head.arrival,
                   credits_under_way_.empty() ? kNever : credits_under_way_.begin()->first,
                   turns_.empty() ? kNever : turns_.begin()->first});
}

void ReferenceRouters::run_instant(std::vector<Delivery>& deliveries, std::vector<PacketRecord>& log) {
  now_ = next_time();
  while (!credits_under_way_.empty() && credits_under_way_.begin()->first == now_) {
    const Channel channel = credits_under_way_.extract(credits_under_way_.begin()).value().second;
    --credits_spent_[channel];
    turns_.emplace(now_, link_of(channel));
  }
  while (!turns_.empty() && turns_.begin()->first == now_)
    serve(turns_.extract(turns_.begin()).value().second);
  while (!packets_under_way_.empty() && packets_under_way_.begin()->head.arrival == now_)
    arrive(packets_under_way_.extract(packets_under_way_.begin()).value());
  deliveries = std::exchange(deliveries_, {});
  log = std::exchange(log_, {});
}

/// Puts a packet into its buffer and its copies into line. Returns the links that they wait for.
std::set<LinkId> ReferenceRouters::admit(const Parcel& packet) {
  const bool copies_for_each_tile = map_.spec().multicast == Multicast::kSource;
  std::map<std::pair<Channel, TileId>, std::vector<Destination>> copies;
  for (const Destination& to : packet.destinations) {
    const Channel next = packet.choice != 0 ? packet.choice : map_.next_channel(packet.head.channel, to.tile);
    copies[{next, copies_for_each_tile ? to.tile : 0}].push_back(to);
  }
  Buffer& buffer = buffers_[packet.head.channel];
  buffer.push_back(packet);
  std::set<LinkId> links;
  for (const auto& [key, destinations] : copies) {
    if (lines_[link_of(key.first)].empty()) line_since_[link_of(key.first)] = now_;
    lines_[link_of(key.first)].push_back({std::prev(buffer.end()), key.first, destinations});
    links.insert(link_of(key.first));
  }
  return links;
}

/// The adaptive lane that an arriving packet takes, or 0 if it keeps to the fixed route.
Channel ReferenceRouters::adaptive_choice(const Parcel& packet) const {
  const Channel came_by = packet.head.channel;
  if (!map_.is_adaptive() || packet.destinations.size() > 1 || map_.is_source_queue(came_by)) return 0;
  const TileId to = packet.destinations.front().tile;
  const auto load_on = [&](LinkId link) {
    std::uint64_t load = lines_[link].size() + (free_at_[link] > now_ ? 1 : 0);
    for (unsigned lane = 0; lane < kLanes; ++lane) load += credits_spent_[channel_of(link, lane)];
    return load;
  };
  std::set<std::pair<std::uint64_t, Channel>> open;
  for (const Channel way : map_.routing().adaptive_ways(came_by, to)) {
    const auto claimed = credits_spent_[way] + std::ranges::count(lines_[link_of(way)], way, &Copy::channel);
    if (!uses_credits(way) || claimed < map_.slots_of(way)) open.emplace(load_on(link_of(way)), way);
  }
  const bool adapts =
      !open.empty() && open.begin()->first <= load_on(link_of(map_.next_channel(came_by, to)));
  return adapts ? open.begin()->second : 0;
}

void ReferenceRouters::arrive(Parcel packet) {
  const Channel channel = packet.head.channel;
  const std::size_t held = buffers_[channel].size();
  if (held == map_.slots_of(channel)) {
    LinkTally& tally = tally_.links[link_of(channel)];
    ++(map_.is_source_queue(channel) ? tally.source_drops : tally.buffer_drops);
    tally_.turned_away += targets_in({packet});
    log_.push_back({now_, packet.head.event, now_, link_of(channel), Fate::kDropped});
    return discard(link_of(channel), packet.destinations);
  }
  packet.choice = adaptive_choice(packet);
  for (const LinkId link : admit(packet)) {
    const std::uint64_t sent_before = tally_.links[link].packets;
    const auto own_copies = static_cast<std::uint64_t>(
        std::ranges::count(lines_[link], std::prev(buffers_[channel].end()), &Copy::packet));
    serve(link);
    LinkTally& tally = tally_.links[link];
    if (tally.packets - sent_before < own_copies)
      tally.queue_peak = std::max<std::uint64_t>(tally.queue_peak, held + 1);
  }
}

bool ReferenceRouters::uses_credits(Channel channel) const {
  return !map_.spec().drops_when_full && !map_.ends_at_tile(link_of(channel)) &&
         !map_.is_source_queue(channel);
}

std::uint64_t ReferenceRouters::stall_until(LinkId link, Time time) const {
  const Time since = std::max(free_at_[link], line_since_[link]);
  return lines_[link].empty() || time < since ? 0 : time - since;
}

FabricTally ReferenceRouters::tally(Time now) const {
  FabricTally tally = tally_;
  for (LinkId link = 0; link < lines_.size(); ++link) tally.links[link].stalled += stall_until(link, now);
  return tally;
}

void ReferenceRouters::serve(LinkId link) {
  while (free_at_[link] <= now_) {
    const auto first = std::ranges::find_if(lines_[link], [&](const Copy& copy) {
      return credits_spent_[copy.channel] < map_.settings_of(link).buffer;
    });
    if (first == lines_[link].end()) return;
    const auto [packet, channel, destinations] = *first;
    tally_.links[link].stalled += stall_until(link, now_);
    lines_[link].erase(first);
    transmit(packet->head.event, channel, destinations);
    for (const Destination& sent : destinations) std::erase(packet->destinations, sent);
    if (!packet->destinations.empty()) continue;
    const Channel came_by = packet->head.channel;
    buffers_[came_by].erase(packet);
    if (uses_credits(came_by))
      credits_under_way_.emplace(now_ + map_.settings_of(link_of(came_by)).latency, came_by);
  }
  turns_.emplace(free_at_[link], link);
}

void ReferenceRouters::transmit(const FabricEvent& event, Channel channel,
                                const std::vector<Destination>& destinations) {
  const LinkId link = link_of(channel);
  free_at_[link] = now_ + map_.settings_of(link).sending_time();
  ++tally_.links[link].packets;
  const std::uint64_t key = flights_.dice(event.time, event.source, event.emission).for_links;
  const bool lost = flights_.link_loses(key, link, destinations.front().tile);
  log_.push_back({now_, event, now_, link, lost ? Fate::kLost : Fate::kCarried});
  if (lost) return discard(link, destinations);

  const Time arrival = now_ + map_.settings_of(link).hop_time();
  if (uses_credits(channel)) ++credits_spent_[channel];
  if (!map_.ends_at_tile(link)) {
    packets_under_way_.insert({{arrival, event, channel, 0}, destinations});
    return;
  }
  for (const Destination& to : destinations) {
    tally_.add_arrival(to, arrival - event.time);
    deliveries_.push_back({arrival, event, to});
  }
}

void ReferenceRouters::discard(LinkId link, const std::vector<Destination>& destinations) {
  ++tally_.links[link].dropped;
  for (const Destination& to : destinations) events_dropped_ += to.targets;
}

std::vector<Parcel> ReferenceRouters::parcels() const {
  std::vector<Parcel> parcels(packets_under_way_.begin(), packets_under_way_.end());
  for (const Buffer& buffer : buffers_) parcels.insert(parcels.end(), buffer.begin(), buffer.end());
  for (const auto& [arrival, channel] : credits_under_way_)
    parcels.push_back({{arrival, {}, channel, 0}, {}});
  return parcels;
}

std::uint64_t ReferenceRouters::events_in_flight() const {
  return targets_in(parcels());
}

std::map<TileId, RouterState> ReferenceRouters::save(Time now) const {
  std::vector<ChannelState> channels;
  for (Channel channel = 0; channel < buffers_.size(); ++channel) {
    const bool is_busy = lane_of(channel) == 0 && free_at_[link_of(channel)] > now;
    channels.push_back({is_busy ? free_at_[link_of(channel)] : 0, channel, credits_spent_[channel]});
  }
  return file_by_tile(map_, parcels(), channels);
}

void ReferenceRouters::restore(Time now, const RouterState& state) {
  now_ = now;
  for (const auto& [free_at, channel, credits_spent] : state.channels) {
    free_at_[link_of(channel)] = std::max(free_at_[link_of(channel)], free_at);
    credits_spent_[channel] = credits_spent;
  }
  std::optional<Floods> floods;
  if (map_.spec().multicast == Multicast::kFlood && !state.destinations.empty()) floods.emplace(map_);
  for (Parcel& parcel : parcels_of(state)) {
    parcel.head.destinations = 0;
    if (floods) parcel.destinations = floods->unfolded(parcel.destinations);
    if (parcel.destinations.empty()) {
      credits_under_way_.emplace(parcel.head.arrival, parcel.head.channel);
    } else if (parcel.head.arrival >= now) {
      packets_under_way_.insert(parcel);
    } else {
      for (const LinkId link : admit(parcel)) turns_.emplace(now, link);
    }
  }
}

}  // namespace oscillon
