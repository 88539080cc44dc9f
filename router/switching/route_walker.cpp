#include "router/switching/route_walker.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {

RouteWalker::RouteWalker(const Flights& flights)
    : flights_(flights),
      map_(flights.map()),
      passages_(map_.links().size()),
      marks_(map_.plain() == nullptr ? kLanes * map_.links().size() : 0) {}

/// Back from the tile to where the event has been already, and from there on again.
Time RouteWalker::walk_backward(const Interconnect& plain, TileId from, TileId to, std::uint64_t walk,
                                const auto& take) {
  Passage* next = nullptr;
  Time elapsed = 0;
  for (LinkId link = map_.last_link(to);; link = plain.previous_link(map_.links()[link].from, from)) {
    Passage& passage = passage_of(link);
    if (passage.mark.walk == walk) {
      elapsed = passage.mark.elapsed;
      break;
    }
    passage.onward = std::exchange(next, &passage);
    if (link == FabricMap::first_link(from)) break;
  }
  for (; next != nullptr; next = next->onward) {
    elapsed = elapsed != kLost && take(*next, to, elapsed) ? elapsed + next->hop_time : kLost;
    next->mark = {walk, elapsed};
  }
  return elapsed;
}

Time RouteWalker::walk_forward(TileId from, TileId to, std::uint64_t walk, const auto& take) {
  Time elapsed = 0;
  map_.follow_route(from, to, [&](Channel channel) {
    Mark& mark = marks_.hold(channel);
    if (mark.walk != walk) {
      Passage& passage = passage_of(link_of(channel));
      mark = {walk, take(passage, to, elapsed) ? elapsed + passage.hop_time : kLost};
    }
    elapsed = mark.elapsed;
    return elapsed != kLost;
  });
  return elapsed;
}

void RouteWalker::walk(TileId from, std::uint64_t events, const auto& take) {
  const bool shares_links = map_.spec().multicast != Multicast::kSource;
  const std::uint64_t first_walk = ++walk_;
  for (const Destination& addressee : addressees_) {
    const std::uint64_t walk = shares_links ? first_walk : ++walk_;
    const Time elapsed = map_.plain() != nullptr
                             ? walk_backward(*map_.plain(), from, addressee.tile, walk, take)
                             : walk_forward(from, addressee.tile, walk, take);
    if (elapsed != kLost && events > 0) arrivals_.add_arrival(addressee, elapsed, events);
  }
}

bool RouteWalker::carry(const FabricEvent& event, TileId from, std::span<const Destination> destinations,
                        std::vector<PacketRecord>* log) {
  map_.find_addressees(from, destinations, addressees_);
  if (addressees_.empty()) return false;
  const std::uint64_t key =
      map_.is_lossy() ? flights_.dice(event.time, event.source, event.emission).for_links : 0;
  bool any_lost = false;
  walk(from, 1, [&](Passage& passage, TileId to, Time elapsed) {
    const LinkId link = passage.link;
    const bool lost = key != 0 && flights_.link_loses(key, link, to);
    ++passage.packets;
    if (lost) {
      ++passage.dropped;
      any_lost = true;
    }
    if (log != nullptr)
      log->push_back({event.time, event, event.time + elapsed, link, lost ? Fate::kLost : Fate::kCarried});
    return !lost;
  });
  return any_lost;
}

bool RouteWalker::may_lose(const FabricEvent& event, TileId from,
                           std::span<const Destination> destinations) const {
  if (!map_.is_lossy()) return false;
  if (!map_.is_regular(Topology::kTree) || map_.spec().multicast != Multicast::kTable) return true;
  if (destinations.empty()) return false;
  // Tiles are numbered along the tree, so the two outermost tell how high the event climbs.
  const std::span<const Link> links = map_.links();
  std::size_t levels = map_.spec().routes_local ? 1 : 0;
  Station low = std::min(from, destinations.front().tile);
  Station high = std::max(from, destinations.back().tile);
  for (std::size_t level = 0; level < map_.levels().size(); ++level) {
    levels = std::max(levels, low != high ? level + 1 : 0);
    low = links[low].to;
    high = links[high].to;
  }
  if (levels == 0) return false;

  // To try all links from each tile up to there, used or not, takes fewer branches than to follow the routes.
  const std::uint64_t key = flights_.dice(event.time, event.source, event.emission).for_links;
  std::uint64_t any_loss = 0;
  const auto try_links_above = [&](Station station, LinkId first) {
    for (std::size_t level = 0; level < levels; ++level) {
      any_loss |= Flights::link_draw(key, first + station) - flights_.losing_draws(level);
      station = links[station].to;
    }
  };
  try_links_above(from, FabricMap::first_link(0));
  for (const Destination& destination : destinations) try_links_above(destination.tile, map_.last_link(0));
  return any_loss >> 63 != 0;
}

void RouteWalker::count(TileId from, std::span<const Destination> destinations, std::uint64_t events,
                        bool with_tables) {
  map_.find_addressees(from, destinations, addressees_);
  if (addressees_.empty()) return;
  const Multicast multicast = map_.spec().multicast;
  const bool counts_routers = with_tables && multicast == Multicast::kTable;
  if (with_tables && table_entries_.size() == 0) table_entries_ = Paged<std::uint64_t>(map_.stations());
  if (with_tables && !counts_routers) {
    for (const Destination& addressee : addressees_) {
      if (addressee.targets > 0)
        ++table_entries_.hold(multicast == Multicast::kSource ? from : addressee.tile);
    }
  }
  if (events == 0 && !counts_routers) return;
  walk(from, events, [&](Passage& passage, TileId /*to*/, Time /*elapsed*/) {
    passage.packets += events;
    if (counts_routers && !map_.ends_at_tile(passage.link))
      ++table_entries_.hold(map_.links()[passage.link].to);
    return true;
  });
}

SparseTally RouteWalker::tally() const {
  SparseTally tally{arrivals_, {passages_.size(), {}}, {table_entries_.size(), {}}};
  passages_.for_each([&](LinkId link, const Passage& passage) {
    tally.links.append(link, {passage.packets, passage.dropped});
  });
  table_entries_.for_each(
      [&](Station station, std::uint64_t entries) { tally.table_entries.append(station, entries); });
  return tally;
}

}  // namespace oscillon
