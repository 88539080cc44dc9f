#include "router/topology/faults.hpp"

#include <boost/pending/disjoint_sets.hpp>

#include <algorithm>
#include <ranges>
#include <string>

#include "model/containers/jagged.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"
#include "router/topology/link_names.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kMostNamedInACut = 8;

/// Tiles have the first word of a draw, and pairs of routers the second.
RandomStream::Bits fault_draw(const FaultSpec& faults, std::uint32_t one, std::uint32_t other) {
  return RandomStream(faults.seed, Purpose::kFaults).draw(one, other);
}

/// By station: whether living links lead there from a tile, or with `backward` from there to it.
std::vector<bool> reached_from(TileId tile, const Machine& machine, std::span<const Link> links,
                               bool backward) {
  const auto onward = Jagged<Station>::grouped(machine.stations(), [&](const auto& add) {
    const auto join = [&](const Link& link, Station end) {
      if (!link.is_dead) add(backward ? end : link.from, backward ? link.from : end);
    };
    for (const Link& link : links) {
      if (!link.ends_at_tile) join(link, link.to);
    }
    for (TileId end = 0; end < machine.tiles(); ++end) join(links[machine.last_link(end)], end);
  });
  std::vector<bool> reached(machine.stations());
  reached[tile] = true;
  for (std::vector<Station> open{tile}; !open.empty();) {
    const Station station = open.back();
    open.pop_back();
    for (const Station next : onward[station]) {
      if (!reached[next]) open.push_back(next);
      reached[next] = true;
    }
  }
  return reached;
}

std::string listed(std::vector<std::string> names) {
  const std::size_t count = names.size();
  names.resize(std::min(count, kMostNamedInACut));
  std::string text;
  for (const std::string& name : names) text += (text.empty() ? "" : ", ") + name;
  return count > names.size() ? text + " and " + std::to_string(count - names.size()) + " more" : text;
}

void require_no_cut(const FaultSpec& faults, const Machine& machine, const std::vector<bool>& is_dead_tile,
                    std::span<const Link> links, const LinkFinder& finder) {
  const auto first = static_cast<TileId>(std::ranges::find(is_dead_tile, false) - is_dead_tile.begin());
  for (const bool backward : {false, true}) {
    const std::vector<bool> reached = reached_from(first, machine, links, backward);
    std::array<std::vector<std::string>, 2> sides;
    for (TileId tile = 0; tile < machine.tiles(); ++tile) {
      if (!is_dead_tile[tile]) sides[reached[tile] ? 0 : 1].push_back(std::to_string(tile));
    }
    if (sides[1].empty()) continue;
    std::vector<std::string> cut;
    Origin origin;
    for (const NamedLink& named : faults.links) {
      const Link& link = links[finder.find(named, true, "dead_links").front()];
      if (link.to != kAllTiles && reached[link.from] == reached[link.to]) continue;
      cut.push_back(named.from.text() + "-" + named.to.text());
      origin = named.origin;
    }
    const std::vector<std::string>& smaller = sides[sides[0].size() < sides[1].size() ? 0 : 1];
    refuse_at(origin,
              "the dead links cut the fabric in two: without " + listed(cut) + ", " +
                  (smaller.size() == 1 ? "tile " + smaller[0] + " is" : "tiles " + listed(smaller) + " are") +
                  " cut off from the rest; mend one of them, or add to dead_tiles");
  }
}

/// Goes through the pairs of routers in a drawn order, and kills each that can be spared. Those are the ones
/// that a spanning forest leaves over if it takes them in the opposite order. So a greater share only adds.
void draw_dead_links(const FaultSpec& faults, const Machine& machine, std::span<Link> links,
                     const LinkFinder& finder) {
  boost::disjoint_sets_with_storage<> parts(machine.stations());
  std::vector<RouterPair> all;
  std::vector<std::pair<std::uint64_t, RouterPair>> drawn;
  for (const Link& link : links) {
    if (link.from < machine.tiles() || link.ends_at_tile) continue;
    const RouterPair pair = std::minmax(link.from, link.to);
    all.push_back(pair);
    if (!link.is_dead && machine.stages()[link.stage].interconnect->traits().is_direct)
      drawn.emplace_back(fault_draw(faults, pair.first, pair.second).second, pair);
  }
  const auto keep_one_of_each = [](auto& items) {
    std::ranges::sort(items);
    items.erase(std::ranges::unique(items).begin(), items.end());
  };
  keep_one_of_each(all);
  keep_one_of_each(drawn);

  std::vector<RouterPair> spare;
  for (const auto& next : std::views::reverse(drawn)) {
    const auto [one, other] = next.second;
    if (parts.find_set(one) == parts.find_set(other)) spare.push_back(next.second);
    parts.union_set(one, other);
  }
  const auto wanted =
      static_cast<std::size_t>(std::llround(faults.link_share * static_cast<double>(all.size())));
  if (wanted > spare.size()) {
    throw UserError(
        "dead_link_share asks for " + std::to_string(wanted) + " of the " + std::to_string(all.size()) +
        " links between routers, but the tiles stay connected only without " + std::to_string(spare.size()) +
        (spare.empty() ? "; a tree or bus has none to spare" : ""));
  }
  for (const auto& [one, other] : std::span(spare).last(wanted)) {
    const NamedLink named{name_of(one, machine.tiles()), name_of(other, machine.tiles())};
    for (const LinkId link : finder.find(named, true, "dead_link_share")) links[link].is_dead = true;
  }
}

}  // namespace

std::vector<bool> find_dead_tiles(const FaultSpec& faults, TileId tiles) {
  std::vector<bool> is_dead(tiles);
  if (!faults.tiles.empty() && faults.tiles.back() >= tiles) {
    refuse_at(faults.origin_of_tiles, "dead_tiles names tile " + std::to_string(faults.tiles.back()) +
                                          ", but here the fabric has none above " +
                                          std::to_string(tiles - 1) +
                                          "; give more --tiles, in place of any --tile-size");
  }
  for (const TileId tile : faults.tiles) is_dead[tile] = true;
  const TileId dead = count_dead_tiles(faults, tiles);
  if (dead > 0 && dead == tiles) refuse_at(faults.origin_of_tiles, "all of the fabric's tiles are dead");
  if (dead == faults.tiles.size()) return is_dead;
  std::vector<std::pair<std::uint64_t, TileId>> drawn;
  for (TileId tile = 0; tile < tiles; ++tile) {
    if (!is_dead[tile]) drawn.emplace_back(fault_draw(faults, tile, 0).first, tile);
  }
  std::ranges::sort(drawn);
  for (const auto& [bits, tile] : std::span(drawn).first(dead - faults.tiles.size())) is_dead[tile] = true;
  return is_dead;
}

void mark_dead_links(const FaultSpec& faults, const Machine& machine, const std::vector<bool>& is_dead_tile,
                     std::span<Link> links) {
  if (faults.links.empty() && faults.link_share == 0) return;
  const LinkFinder finder(links, machine.tiles(), machine.stations());
  for (const NamedLink& named : faults.links) {
    for (const LinkId link : finder.find(named, true, "dead_links")) links[link].is_dead = true;
  }
  require_no_cut(faults, machine, is_dead_tile, links, finder);
  if (faults.link_share > 0) draw_dead_links(faults, machine, links, finder);
}

}  // namespace oscillon
