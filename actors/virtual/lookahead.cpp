#include "actors/virtual/lookahead.hpp"

#include <algorithm>
#include <map>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/kernel/packet.hpp"

namespace oscillon {
namespace {

/// Routers with queues pass each packet and credit on, so their lookahead is that of one link. This calls
/// visit(one, other, lookahead) for the two runs of tiles that each link joins, if they differ.
void for_each_cut_link(const FabricMap& map, std::span<const TileId> bounds, const auto& visit) {
  const auto is_inside = [&](TileId tile) { return bounds.front() <= tile && tile < bounds.back(); };
  const auto run_of = [&](TileId tile) {
    return static_cast<Rank>(std::ranges::upper_bound(bounds, tile) - bounds.begin() - 1);
  };
  for (const Link& link : map.links()) {
    const LinkSpec& settings = map.settings()[link.settings];
    const TileId from = map.home_of(link.from);
    const auto join = [&](TileId to) {
      if (is_inside(from) && is_inside(to) && run_of(from) != run_of(to))
        visit(run_of(from), run_of(to), map.spec().drops_when_full ? settings.hop_time() : settings.latency);
    };
    if (link.to == kAllTiles) {
      const TileId end = from + map.machine().stages().front().unit_tiles;
      for (const TileId first : bounds) {
        if (from < first && first < end) join(first);
      }
    } else {
      join(map.home_of(link.to));
    }
  }
}

std::map<Rank, Time> lookaheads_from(Rank own, const Flights& flights, std::span<const TileId> bounds,
                                     std::span<const Rank> ranks_fed) {
  std::map<Rank, Time> lookaheads;
  const auto note = [&](Rank rank, Time lookahead) {
    Time& least = lookaheads.try_emplace(rank, kLongestLookahead).first->second;
    least = std::min(least, lookahead);
  };
  if (flights.map().is_rate_limited()) {
    for_each_cut_link(flights.map(), bounds, [&](Rank one, Rank other, Time lookahead) {
      if (one == own || other == own) note(one == own ? other : one, lookahead);
    });
    return lookaheads;
  }
  for (const Rank rank : ranks_fed) {
    note(rank,
         flights.distances().least_latency({bounds[own], bounds[own + 1]}, {bounds[rank], bounds[rank + 1]}));
  }
  return lookaheads;
}

}  // namespace

Time least_lookahead(const Flights& flights, std::span<const TileId> bounds) {
  Time least = kLongestLookahead;
  if (flights.map().is_rate_limited()) {
    for_each_cut_link(flights.map(), bounds, [&](Rank /*one*/, Rank /*other*/, Time lookahead) {
      least = std::min(least, lookahead);
    });
    return least;
  }
  const Distances& distances = flights.distances();
  for (const TileId cut : bounds) {
    if (cut == bounds.front() || cut == bounds.back()) continue;
    least = std::min(least, distances.least_latency({bounds.front(), cut}, {cut, bounds.back()}));
  }
  return least;
}

Cadence agree_on_cadence(Transport& transport, const Flights& flights, std::span<const TileId> bounds,
                         std::span<const Rank> ranks_fed) {
  const std::size_t threads = (bounds.size() - 1) / transport.size();
  std::vector<TileId> bounds_of_ranks;
  for (std::size_t worker = 0; worker < bounds.size(); worker += threads)
    bounds_of_ranks.push_back(bounds[worker]);
  const std::map<Rank, Time> lookaheads =
      lookaheads_from(transport.rank(), flights, bounds_of_ranks, ranks_fed);

  Time least = kEndOfTime;
  for (const auto& [rank, lookahead] : lookaheads) least = std::min(least, lookahead);
  least = reduced(transport, least, Reduction::kLeast);
  Cadence cadence{std::max<Time>(least / 2, 1), least < 2, {}};
  for (const auto& [rank, lookahead] : lookaheads) {
    const Time patience = std::clamp<Time>(lookahead / cadence.window, 2, Partner::kMostPatience);
    cadence.partners.push_back({rank, static_cast<std::uint32_t>(patience)});
  }
  return cadence;
}

}  // namespace oscillon
