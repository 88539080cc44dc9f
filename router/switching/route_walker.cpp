#include "router/switching/route_walker.hpp"

namespace oscillon {

RouteWalker::RouteWalker(const Flights& flights)
    : flights_(flights),
      map_(flights.map()),
      passages_(map_.links().size()),
      new_links_(map_.stations() + 1) {
  tally_.links.resize(map_.links().size());
  for (const LinkSpec& level : map_.levels()) hop_times_.push_back(level.hop_time());
}

void RouteWalker::walk(TileId from, std::uint64_t events, const auto& take) {
  const bool shares_links = map_.spec().multicast != Multicast::kSource;
  const std::uint64_t first_walk = ++walk_;
  for (const Destination& addressee : addressees_) {
    const std::uint64_t walk = shares_links ? first_walk : ++walk_;
    // Back from the tile to where the event has been already, and from there on again.
    LinkId* new_link = new_links_.data();
    LinkId link = map_.last_link(addressee.tile);
    for (; link != kNoLink && passages_[link].walk != walk; link = map_.previous_link(link, from))
      *new_link++ = link;
    Time elapsed = link == kNoLink ? 0 : passages_[link].elapsed;
    while (new_link != new_links_.data()) {
      link = *--new_link;
      const bool comes_through = elapsed != kLost && take(link, addressee.tile, elapsed);
      elapsed = comes_through ? elapsed + hop_times_[map_.links()[link].level] : kLost;
      passages_[link] = {walk, elapsed};
    }
    if (elapsed != kLost && events > 0) tally_.add_arrival(addressee, elapsed, events);
  }
}

bool RouteWalker::carry(const FabricEvent& event, TileId from, std::span<const Destination> destinations,
                        std::vector<PacketRecord>* log) {
  map_.find_addressees(from, destinations, addressees_);
  if (addressees_.empty()) return false;
  const std::uint64_t key =
      map_.is_lossy() ? flights_.dice(event.time, event.source, event.emission).for_links : 0;
  bool any_lost = false;
  walk(from, 1, [&](LinkId link, TileId to, Time elapsed) {
    const bool lost = key != 0 && flights_.link_loses(key, link, to);
    ++tally_.links[link].packets;
    if (lost) {
      ++tally_.links[link].dropped;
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
  if (map_.spec().topology != Topology::kTree || map_.spec().multicast != Multicast::kTable) return true;
  const std::uint64_t key = flights_.dice(event.time, event.source, event.emission).for_links;
  // Trying all links between each tile and the root, used or not, needs no branch that cannot be predicted.
  unsigned losses = 0;
  const auto try_links_above = [&](Station station, LinkId first) {
    for (std::size_t level = 0; level < hop_times_.size(); ++level) {
      losses += flights_.link_loses(key, first + station, 0) ? 1 : 0;
      station = map_.links()[station].to;
    }
  };
  try_links_above(from, FabricMap::first_link(0));
  for (const Destination& destination : destinations) try_links_above(destination.tile, map_.last_link(0));
  return losses > 0;
}

void RouteWalker::count(TileId from, std::span<const Destination> destinations, std::uint64_t events,
                        bool with_tables) {
  map_.find_addressees(from, destinations, addressees_);
  if (addressees_.empty()) return;
  const Multicast multicast = map_.spec().multicast;
  const bool counts_routers = with_tables && multicast == Multicast::kTable;
  if (with_tables) tally_.table_entries.resize(map_.stations());
  if (with_tables && !counts_routers) {
    for (const Destination& addressee : addressees_) {
      if (addressee.targets > 0)
        ++tally_.table_entries[multicast == Multicast::kSource ? from : addressee.tile];
    }
  }
  if (events == 0 && !counts_routers) return;
  walk(from, events, [&](LinkId link, TileId /*to*/, Time /*elapsed*/) {
    tally_.links[link].packets += events;
    if (counts_routers && !map_.ends_at_tile(link)) ++tally_.table_entries[map_.links()[link].to];
    return true;
  });
}

}  // namespace oscillon
