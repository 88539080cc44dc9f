#include "actors/virtual/kernel/shard_state.hpp"

#include <utility>

namespace oscillon {
namespace {

/// About what a core can count on having to itself.
constexpr std::size_t kCacheBytes = std::size_t{1} << 20;

}  // namespace

ShardState::ShardState(const Model& of_model, TileRange own_tiles, WorkerId workers, ShardTables own_tables,
                       Clocks own_clocks)
    : outgrows_cache((own_tables.nodes.size() + own_tables.lists.words.size()) * sizeof(Word) > kCacheBytes),
      model(of_model),
      tiles(own_tiles),
      tables(std::move(own_tables)),
      clocks(std::move(own_clocks)),
      flights(model.flights),
      budget(model, tiles),
      outboxes(workers) {}

void ShardState::record(std::vector<Record>& records, const NodeHead& node, std::uint32_t what) const {
  const Step on_tile{step.time, step.kind, step.source, step.emission,
                     flights.distances().tile_at(node.tile)};
  records.push_back({on_tile, node.id, what});
}

void ShardState::spill(const NodeHead& node, const Word& outlet) {
  tables.spills.push_back(
      tables.feed_of(outlet, tables.offset_of(node), 1U << std::countl_zero(tables.list_mask)));
}

bool ShardState::hand_to_fabric(const NodeHead& node, Word& outlet, Port port, Port code) {
  const FabricEvent event{node.id, node.emissions, step.time, port, code};
  const TileId tile = flights.distances().tile_at(node.tile);
  const std::span<const Destination> destinations = gateway->routes[outlet & tables.list_mask];
  if (routers != nullptr) {
    routers->send(event, tile, destinations);
  } else if (log_packets || gateway->walker->may_lose(event, tile, destinations)) {
    return gateway->walker->carry(event, tile, destinations, log_packets ? &log.packets : nullptr);
  } else {
    count_at(node, outlet);
  }
  return false;
}

TargetRun ShardState::targets_on_own_tile(std::uint32_t list, TileAddress address) const {
  if (flights.map().spec().routes_local) return {0, 0};
  const TileId tile = flights.distances().tile_at(address) - tiles.first;
  return tables.lists.targets_within(list, tile == 0 ? 0 : tables.tile_ends[tile - 1],
                                     tables.tile_ends[tile]);
}

Time short_flight(const Flights& flights) {
  constexpr Time kBucketsInADelay = 32;
  const FabricMap& map = flights.map();
  if (map.is_rate_limited()) return map.least_last_hop();
  return flights.most_delay() > 0 ? flights.most_delay() / kBucketsInADelay
                                  : flights.distances().least_latency();
}

}  // namespace oscillon
