#include "experiment/host/route_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "model/reporting/error.hpp"
#include "router/switching/route_walker.hpp"
#include "router/topology/deadlock.hpp"

namespace oscillon {

FabricWiring read_wiring(const TileSource& tiles) {
  FabricWiring wiring;
  wiring.senders.resize(tiles.shape().nodes);
  std::vector<std::pair<ListId, Destination>> parts;
  for (TileId id = 0; id < tiles.shape().tile_count(); ++id) {
    const Tile tile = tiles.tile(id);
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      wiring.senders[tile.nodes[index]] = {id, tile.rules[index], 0, wiring.outlets.size()};
      wiring.outlets.push_row(tile.outlets[index]);
    }
    for (std::uint32_t inlet = 0; inlet < tile.inlets.size(); ++inlet) {
      const ListId list = tile.inlets[inlet].list;
      if (inlet == 0 || tile.inlets[inlet - 1].list != list) parts.push_back({list, {id, inlet, 0}});
      ++parts.back().second.targets;
    }
  }
  wiring.destinations = Jagged<Destination>::grouped(tiles.shape().lists, [&](const auto& add) {
    for (const auto& [list, destination] : parts) add(list, destination);
  });
  return wiring;
}

FabricTally count_tables(const Flights& flights, const FabricWiring& wiring) {
  RouteWalker walker(flights);
  if (flights.map().links().empty()) return {};
  for (const Sender& sender : wiring.senders) {
    for (const ListId list : wiring.outlets[sender.row])
      walker.count(sender.tile, wiring.destinations[list], 0, true);
  }
  return to_dense(walker.tally());
}

void require_fit_routes(const Flights& flights, const TileSource& tiles) {
  const FabricMap& map = flights.map();
  require_no_circle_of_waits(map);
  const std::uint32_t capacity = map.spec().table_entries;
  if (capacity == 0 || map.links().empty()) return;
  const std::vector<std::uint64_t> entries = count_tables(flights, read_wiring(tiles)).table_entries;
  const auto overfull = std::ranges::count_if(entries, [&](std::uint64_t count) { return count > capacity; });
  if (overfull == 0) return;
  const auto fullest = std::ranges::max_element(entries);
  throw UserError(
      fmt::format("the table of {} needs {} entries, but table_entries is {}{}; raise that, or try another "
                  "multicast or placement",
                  map.name_of(static_cast<Station>(fullest - entries.begin())), *fullest, capacity,
                  overfull > 1 ? fmt::format(", and {} more are too small as well", overfull - 1) : ""));
}

}  // namespace oscillon
