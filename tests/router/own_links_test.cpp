// A worker holds little more than its own links.

#include <catch2/catch.hpp>

#include "router/switching/route_walker.hpp"
#include "router/switching/switching.hpp"

namespace oscillon {
namespace {

constexpr TileId kTiles = 1U << 16;

Flights large_fabric(Topology topology, double rate_mhz) {
  FabricSpec spec;
  spec.topology = topology;
  spec.link.rate_mhz = rate_mhz;
  return {spec, kTiles, {}, 1};
}

}  // namespace

TEST_CASE("the routers of one worker in 64 hold a small share of the links") {
  constexpr std::uint32_t kWorkers = 64;
  const Topology topology = GENERATE(Topology::kTree, Topology::kMesh, Topology::kTorus, Topology::kBus);
  const Flights flights = large_fabric(topology, 100);
  const std::size_t links = flights.map().links().size();
  std::vector<TileId> bounds;
  for (std::uint32_t worker = 0; worker <= kWorkers; ++worker) bounds.push_back(worker * kTiles / kWorkers);
  for (const std::uint32_t worker : {0U, 21U, kWorkers - 1}) {
    CAPTURE(topology, worker);
    const Switching routers(flights, bounds, worker);
    if (topology == Topology::kBus && worker == 0) {
      // The arbiter has a buffer for each tile.
      CHECK(routers.links_held() == links);
    } else {
      CHECK(routers.links_held() < 2 * links / kWorkers);
    }
    CHECK(routers.tally(0).links.rows.empty());
  }
}

TEST_CASE("a walker holds the links that it has walked") {
  const Flights flights = large_fabric(Topology::kTree, 0);
  RouteWalker walker(flights);
  CHECK(walker.links_held() == 0);

  // Up eight levels of four, and down again.
  walker.count(0, std::vector<Destination>{{kTiles - 1, 0, 1}}, 5, true);
  const SparseTally tally = walker.tally();
  CHECK(tally.links.rows.size() == 16);
  CHECK(tally.table_entries.rows.size() == 15);
  CHECK(walker.links_held() < flights.map().links().size() / 100);
  CHECK(to_dense(tally).links.size() == flights.map().links().size());
  CHECK(to_dense(tally).table_entries.size() == flights.map().stations());
}

}  // namespace oscillon
