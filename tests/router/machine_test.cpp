// Tiers, faults and free graphs, against figures worked out on paper and against plain walks of their routes.

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <map>
#include <numeric>
#include <set>

#include "model/reporting/error.hpp"
#include "router/figures/figures.hpp"
#include "router/load/open_loop.hpp"
#include "router/topology/deadlock.hpp"
#include "router/topology/floor.hpp"
#include "router/topology/survey.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

using enum Topology;
using Catch::Contains;
using testing::Draws;

constexpr Time kNs = 1000;

/// Level 0 takes 1 ns, level 1 takes 2, then 4, 8 and so on.
FabricSpec doubling(Topology topology, std::vector<TierSpec> tiers = {}) {
  FabricSpec spec;
  spec.topology = topology;
  spec.tiers = std::move(tiers);
  for (unsigned level = 0; level < 12; ++level) spec.levels.push_back({.latency = kNs << level});
  return spec;
}

TierSpec grid(Topology topology, std::uint32_t width, std::uint32_t height, bool joins_edges = false) {
  return {.topology = topology, .width = width, .height = height, .joins_edges = joins_edges};
}

NamedLink between(std::uint32_t one, std::uint32_t other) {
  return {{StationName::kRouter, one}, {StationName::kRouter, other}};
}

struct Journey {
  std::vector<Time> latencies_ns;
  std::vector<std::uint64_t> packets_by_level;

  bool operator==(const Journey&) const = default;
};

/// One event, by the walker, by routers with queues whose hops take as long, and by the table of latencies.
void check_one_event(FabricSpec spec, TileId tiles, TileId from, const std::vector<TileId>& targets,
                     const Journey& paper) {
  std::vector<Destination> destinations;
  destinations.reserve(targets.size());
  for (const TileId tile : targets) destinations.push_back({tile, 0, 1});
  for (const bool has_rate : {false, true}) {
    CAPTURE(has_rate, from, targets);
    spec.link.rate_mhz = has_rate ? 1e6 : 0;
    for (LevelSpec& level : spec.levels) level.latency = *level.latency - (has_rate ? 1 : 0);
    const Flights flights(spec, tiles, {}, 1);
    OpenLoop loop(flights);
    loop.send({0, 0, 0, 1, 0}, from, destinations);
    loop.run(kNever);
    Journey seen;
    for (const LatencyBin& bin : loop.tally().latencies)
      seen.latencies_ns.insert(seen.latencies_ns.end(), bin.count, bin.most / kNs);
    for (const LinkFigures& level : figures_of(flights.map(), loop.tally(), 1, 1).levels)
      seen.packets_by_level.push_back(level.packets);
    CHECK(seen.packets_by_level == paper.packets_by_level);
    std::vector<Time> sorted = paper.latencies_ns;
    std::ranges::sort(sorted);
    CHECK(seen.latencies_ns == sorted);
    const Distances& distances = flights.distances();
    for (std::size_t index = 0; index < targets.size(); ++index) {
      CHECK(distances.latency(distances.address_of(from), distances.address_of(targets[index])) ==
            paper.latencies_ns[index] * kNs);
    }
  }
}

struct Drawn {
  FabricSpec spec;
  TileId tiles;
};

Drawn draw_machine(Draws& draws) {
  const TileId living = 2 + draws.below(40);
  FabricSpec spec;
  spec.width = draws.below(7);
  testing::draw_shape(spec, draws, living);
  if (draws.below(3) != 0) testing::draw_faults(spec, draws, living);
  testing::draw_extras(spec, draws, living, [&] { return LevelSpec{.latency = 1 + draws.below(9000)}; });
  return {spec, tiles_for_living(spec, living)};
}

std::vector<TileId> living_in(const FabricMap& map, TileRange range) {
  std::vector<TileId> living;
  for (TileId tile = range.first; tile < range.last; ++tile) {
    if (!map.is_dead(tile)) living.push_back(tile);
  }
  return living;
}

}  // namespace

// In a 2 x 2 grid, tile 0 is at (0, 0), 1 at (0, 1), 2 at (1, 0) and 3 at (1, 1). Its gateway is at (0, 0).
TEST_CASE("chips that are joined by their gateways") {
  const FabricSpec spec = doubling(kTiers, {grid(kMesh, 2, 2), grid(kTorus, 4, 1)});
  // From (1, 1) of chip 0: west and north to the gateway, then east to chip 1, or west round the ring to
  // chip 3.
  check_one_event(spec, 16, 3, {1, 4, 7, 14},
                  {{1 + 2 + 1, 1 + 6 + 8 + 1, 1 + 6 + 8 + 6 + 1, 1 + 6 + 8 + 2 + 1}, {5, 3, 2, 2}});
}

TEST_CASE("chips that abut form one grid") {
  const FabricSpec spec = doubling(kTiers, {grid(kMesh, 2, 2), grid(kMesh, 2, 2, true)});
  // From (1, 1) to (2, 1) is one hop between chips. Tile 15 is at (3, 3).
  check_one_event(spec, 16, 3, {9, 15}, {{1 + 8 + 1, 1 + 8 + 2 + 16 + 4 + 1}, {3, 1, 1, 1, 1}});
}

TEST_CASE("four tiers of all four kinds") {
  const FabricSpec spec = doubling(kTiers, {{.topology = kBus, .count = 2},
                                            grid(kMesh, 3, 1),
                                            {.topology = kTree, .count = 4, .arity = 2},
                                            grid(kTorus, 3, 1)});
  // Levels: 0 and 1 the bus, 2 and 3 the mesh, 4 and 5 the tree, 6 the ring. A mesh's gateway is its middle.
  check_one_event(
      spec, 72, 0, {1, 4, 8, 71},
      {{1 + 2, 1 + 4 + 4 + 2, 1 + 4 + 16 + 16 + 2, 1 + 4 + 48 + 64 + 48 + 4 + 2}, {1, 4, 3, 0, 3, 2, 1}});
}

TEST_CASE("a bus between chips ends in a repeater") {
  const FabricSpec spec = doubling(kTiers, {{.topology = kTree, .count = 2}, {.topology = kBus, .count = 3}});
  // Both other chips get the one packet on the shared link.
  check_one_event(spec, 6, 0, {2, 5}, {{1 + 2 + 4 + 2 + 1, 1 + 2 + 4 + 2 + 1}, {3, 3, 1}});
}

TEST_CASE("a route goes round a dead link, and the others stay") {
  FabricSpec spec = doubling(kMesh);
  spec.faults.links = {between(0, 1)};
  const FabricMap map(spec, 9);
  const auto tile_at = [&](std::uint32_t router) { return map.home_of(9 + router); };
  // From the corner to the middle of the top row: south, east to the centre, and north.
  check_one_event(spec, 9, tile_at(0), {tile_at(1)}, {{1 + 4 + 2 + 4 + 1}, {2, 1, 2}});
  check_one_event(spec, 9, tile_at(0), {tile_at(6)}, {{1 + 4 + 4 + 1}, {2, 0, 2}});
  check_one_event(spec, 9, tile_at(2), {tile_at(7)}, {{1 + 2 + 4 + 4 + 1}, {2, 1, 2}});
}

TEST_CASE("routes in a free graph never lead down and then up") {
  FabricSpec spec = doubling(kGraph);
  spec.edges = {{0, 1}, {0, 5}, {1, 2}, {2, 3}, {3, 4}, {4, 5}};
  // In a ring of six, router 3 is furthest from router 0, so no route passes through it.
  check_one_event(spec, 6, 2, {3, 4}, {{1 + 2 + 1, 1 + 4 * 2 + 1}, {3, 5}});
  check_one_event(spec, 6, 3, {0, 5}, {{1 + 3 * 2 + 1, 1 + 2 * 2 + 1}, {3, 5}});
}

TEST_CASE("one link's own settings hold one way, unless it says both") {
  FabricSpec spec = doubling(kMesh);
  spec.links = {{between(0, 1), GENERATE(false, true), {.latency = 100 * kNs}}};
  const Flights flights(spec, 4, {}, 1);
  CHECK(flights.distances().latency(0, 2) == 102 * kNs);
  CHECK(flights.distances().latency(2, 0) == (spec.links[0].both_ways ? 102 : 4) * kNs);
}

TEST_CASE("faults that cut a fabric are refused with the cut") {
  FabricSpec spec = doubling(kMesh);
  spec.faults.links = {between(4, 5), between(0, 1), between(3, 0)};
  CHECK_THROWS_WITH(FabricMap(spec, 9),
                    Contains("without router0-router1, router3-router0, tile 0 is cut off"));
  spec.faults.tiles = {0};
  CHECK(FabricMap(spec, 9).living_tiles() == 8);
  spec.faults.links = {between(0, 4)};
  CHECK_THROWS_WITH(FabricMap(spec, 9),
                    Contains("no link to router4 from router0, which leads to tile0, router1, router3"));

  FabricSpec tree = doubling(kTree);
  tree.faults.link_share = 0.2;
  CHECK_THROWS_WITH(FabricMap(tree, 64), Contains("a tree or bus has none to spare"));
}

TEST_CASE("a greater share of dead links only adds to those of a smaller one") {
  FabricSpec spec = doubling(kTorus);
  std::set<LinkId> before;
  for (const std::size_t pairs : {2U, 13U, 64U}) {
    spec.faults.link_share = static_cast<double>(pairs) / 128;
    const FabricMap map(spec, 64);
    std::set<LinkId> dead;
    for (LinkId link = 0; link < map.links().size(); ++link) {
      if (map.links()[link].is_dead) dead.insert(link);
    }
    CHECK(dead.size() == 2 * pairs);
    CHECK(std::ranges::includes(dead, std::exchange(before, dead)));
  }
}

TEST_CASE("the bisection of tiers is their narrowest cut") {
  FabricSpec spec = doubling(kTiers, {grid(kMesh, 4, 4), grid(kTorus, 4, 4)});
  spec.link.rate_mhz = 2000;
  spec.levels.clear();
  spec.tiers[1].link = {.latency = 98 * kNs, .rate_mhz = 250, .buffer = 10};
  const FabricSurvey whole = survey_of(FabricMap(spec, 256));
  CHECK(whole.bisection_mhz == 8 * 250);
  CHECK(whole.bisection_by_credits_mhz == Approx(8 * 10 / 0.2));
  // The gateways of the chips in columns 1 and 2 of the top row.
  spec.faults.links = {between(2 * 16 + 5, 8 * 16 + 5)};
  CHECK(survey_of(FabricMap(spec, 256)).bisection_mhz == 7 * 250);
}

TEST_CASE("the routes from a tile take living links, form a tree of channels, and match the latencies") {
  rc::prop("in any machine", [] {
    Draws draws;
    const auto [spec, tiles] = draw_machine(draws);
    const Flights flights(spec, tiles, {}, 1);
    const FabricMap& map = flights.map();
    const Distances& distances = flights.distances();
    const TileId middle = 1 + draws.below(tiles - 1);
    const TileRange one{draws.below(middle), middle};
    const TileRange other{middle, middle + 1 + draws.below(tiles - middle)};
    const Time bound = distances.least_latency(one, other);
    bool all_hold = true;
    for (const TileId from : living_in(map, {0, tiles})) {
      std::map<Channel, Channel> before;
      for (const TileId to : living_in(map, {0, tiles})) {
        if (from == to) continue;
        Time latency = 0;
        Channel last = FabricMap::source_queue(from);
        map.follow_route(from, to, [&](Channel channel) {
          const Link& link = map.links()[link_of(channel)];
          const Station reached = map.is_source_queue(last) ? from : map.links()[link_of(last)].to;
          all_hold = all_hold && !link.is_dead && link.from == reached && map.may_use(channel) &&
                     before.try_emplace(channel, last).first->second == last;
          latency += map.settings_of(link_of(channel)).hop_time();
          last = channel;
          return all_hold;
        });
        const auto [low, high] = std::minmax(from, to);
        const bool spans_both = one.first <= low && low < middle && middle <= high && high < other.last;
        all_hold = all_hold && link_of(last) == map.last_link(to) && (!spans_both || bound <= latency) &&
                   latency == distances.latency(distances.address_of(from), distances.address_of(to)) &&
                   distances.least_latency() <= latency && latency <= distances.most_latency();
      }
    }
    RC_ASSERT(all_hold);
  });
}

TEST_CASE("no routes wait on each other in a circle") {
  rc::prop("in any machine", [] {
    Draws draws;
    const auto [spec, tiles] = draw_machine(draws);
    const FabricMap map(spec, tiles);
    RC_ASSERT(find_circle_of_waits(map, [&](Channel channel, TileId to) {
                return map.next_channel(channel, to);
              }).empty());
  });
}

TEST_CASE("a ring with one lane has a circle of waits") {
  const FabricMap ring(doubling(kTiers, {grid(kTorus, 6, 1)}), 6);
  const auto in_one_lane = [&](Channel channel, TileId to) {
    return channel_of(link_of(ring.next_channel(channel, to)), 0);
  };
  CHECK(find_circle_of_waits(ring, in_one_lane).size() == 12);
}

TEST_CASE("halving a floor cuts no unit before it is alone") {
  rc::prop("in any machine", [] {
    Draws draws;
    const auto [spec, tiles] = draw_machine(draws);
    const Floor floor(spec, tiles);
    const std::vector<TierSpec> tiers = tiers_for(spec, tiles);
    for (std::vector<TileRange> blocks{{0, tiles}}; !blocks.empty();) {
      const TileRange block = blocks.back();
      blocks.pop_back();
      if (block.last - block.first == 1) continue;
      const TileId middle = block.first + floor.first_half(block);
      RC_ASSERT((block.first < middle && middle < block.last));
      for (TileId unit = 1; const TierSpec& tier : tiers) {
        unit *= tier.count;
        RC_ASSERT((block.last - block.first <= unit || middle % unit == 0));
      }
      blocks.insert(blocks.end(), {{block.first, middle}, {middle, block.last}});
    }
  });
}

}  // namespace oscillon
