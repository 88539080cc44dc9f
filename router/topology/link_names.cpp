#include "router/topology/link_names.hpp"

#include <algorithm>
#include <numeric>

#include "model/reporting/error.hpp"

namespace oscillon {

StationName name_of(Station station, TileId tiles) {
  if (station == kAllTiles) return {StationName::kAllOnBus, 0};
  return station < tiles ? StationName{StationName::kTile, station}
                         : StationName{StationName::kRouter, station - tiles};
}

void refuse_at(const Origin& origin, const std::string& cause) {
  throw origin.place.empty() ? UserError(cause) : UserError(origin.place, cause);
}

LinkFinder::LinkFinder(std::span<const Link> links, TileId tiles, Station stations)
    : links_(links), tiles_(tiles), stations_(stations), sorted_(links.size()) {
  std::iota(sorted_.begin(), sorted_.end(), 0);
  std::ranges::sort(sorted_, {}, [&](LinkId link) { return std::pair(links[link].from, links[link].to); });
}

std::span<const LinkId> LinkFinder::leaving(Station station) const {
  return std::ranges::equal_range(sorted_, station, {}, [this](LinkId link) { return links_[link].from; });
}

std::vector<LinkId> LinkFinder::find(const NamedLink& named, bool both_ways, const std::string& key) const {
  const auto station_named = [&](StationName name) {
    if (name.kind == StationName::kAllOnBus) return kAllTiles;
    const bool is_tile = name.kind == StationName::kTile;
    const std::uint32_t count = is_tile ? tiles_ : stations_ - tiles_;
    if (name.number >= count) {
      refuse_at(named.origin, key + " names " + name.text() + ", but on " + std::to_string(tiles_) +
                                  (tiles_ == 1 ? " tile" : " tiles") + " this fabric has " +
                                  (count == 0 ? "no routers" : "none above " + std::to_string(count - 1)) +
                                  "; see `fabric show --links`, or give more --tiles");
    }
    return name.number + (is_tile ? 0 : tiles_);
  };
  const Station from = station_named(named.from);
  const Station to = station_named(named.to);
  std::vector<LinkId> found;
  const auto add = [&](Station start, Station end) {
    for (const LinkId link :
         std::ranges::equal_range(leaving(start), end, {}, [this](LinkId id) { return links_[id].to; }))
      found.push_back(link);
  };
  add(from, to);
  if (both_ways) add(to, from);
  if (!found.empty()) return found;

  constexpr std::size_t kMostListed = 8;
  const std::span<const LinkId> exits = leaving(from);
  std::string ends;
  for (const LinkId link : exits.first(std::min(exits.size(), kMostListed)))
    ends += (ends.empty() ? ", which leads to " : ", ") + name_of(links_[link].to, tiles_).text();
  refuse_at(named.origin, key + ": on " + std::to_string(tiles_) + " tiles there is no link to " +
                              named.to.text() + " from " + named.from.text() + ends +
                              (exits.size() > kMostListed ? " and more" : ""));
}

}  // namespace oscillon
