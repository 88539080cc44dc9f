// The fabric against figures worked out on paper.

#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <numeric>

#include "router/figures/figures.hpp"
#include "router/load/load.hpp"
#include "router/load/open_loop.hpp"
#include "router/topology/survey.hpp"
#include "router/topology/tiers.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

using enum Topology;
using enum Multicast;

constexpr Time kNs = 1000;

FabricSpec fabric(Topology topology, LinkSpec link, Multicast multicast = kTable) {
  FabricSpec spec;
  spec.topology = topology;
  spec.link = link;
  spec.multicast = multicast;
  return spec;
}

LoadPoint load(const FabricSpec& spec, TileId tiles, double rate_mhz, std::uint64_t events) {
  return measure_load(Flights(spec, tiles, {}, 1), {.events = events}, rate_mhz);
}

/// One event from tile 0 of 16, where each hop takes 5 ns.
struct OneEvent {
  Topology topology;
  Multicast multicast;
  std::vector<TileId> targets;
  std::vector<Time> latencies_ns;
  std::vector<std::uint64_t> packets_by_level;
  std::uint64_t filtered;
  std::uint64_t table_entries;
};

// The tree has four routers of four tiles under its root. In the 4 x 4 grids, tile 0 is at (0, 0), 3 at (1,
// 1), 10 at (3, 0) and 14 at (3, 2). A flood there runs along row 0 and down every column.
const std::vector<OneEvent> kOnPaper{{kTree, kTable, {1, 4, 5}, {10, 20, 20}, {4, 2}, 0, 3},
                                     {kTree, kSource, {1, 4, 5}, {10, 20, 20}, {6, 4}, 0, 3},
                                     {kTree, kFlood, {1, 4, 5}, {10, 20, 20}, {16, 4}, 12, 3},
                                     {kTree, kFlood, {1}, {10}, {4, 0}, 2, 1},
                                     {kMesh, kTable, {3, 10, 14}, {20, 25, 35}, {4, 3, 3}, 0, 7},
                                     {kMesh, kSource, {3, 10, 14}, {20, 25, 35}, {6, 7, 3}, 0, 3},
                                     {kMesh, kFlood, {3, 10, 14}, {20, 25, 35}, {16, 3, 12}, 12, 3},
                                     {kTorus, kTable, {3, 10, 14}, {20, 15, 25}, {4, 2, 3}, 0, 6},
                                     {kTorus, kSource, {3, 10, 14}, {20, 15, 25}, {6, 3, 3}, 0, 3},
                                     {kTorus, kFlood, {3, 10, 14}, {20, 15, 25}, {16, 3, 12}, 12, 3},
                                     {kBus, kTable, {1, 4, 5}, {10, 10, 10}, {1, 1}, 0, 1},
                                     {kBus, kSource, {1, 4, 5}, {10, 10, 10}, {3, 3}, 0, 3},
                                     {kBus, kFlood, {1, 4, 5}, {10, 10, 10}, {1, 1}, 12, 3}};

std::vector<Time> latencies_in(const FabricTally& tally) {
  std::vector<Time> latencies;
  for (const LatencyBin& bin : tally.latencies) latencies.insert(latencies.end(), bin.count, bin.most);
  return latencies;
}

FabricSpec any_fabric() {
  FabricSpec spec =
      fabric(*rc::gen::element(kTree, kMesh, kTorus, kBus), {}, *rc::gen::element(kTable, kSource, kFlood));
  spec.arity = *rc::gen::inRange(2U, 6U);
  spec.width = *rc::gen::inRange(0U, 9U);
  spec.levels = {{.latency = *rc::gen::inRange<Time>(1, 9000)},
                 {.latency = *rc::gen::inRange<Time>(1, 9000)}};
  return spec;
}

}  // namespace

TEST_CASE("one event at zero load") {
  const bool has_rate = GENERATE(false, true);
  const OneEvent paper = GENERATE(from_range(kOnPaper));
  CAPTURE(has_rate, paper.topology, paper.multicast, paper.targets);
  FabricSpec spec =
      fabric(paper.topology, has_rate ? LinkSpec{4 * kNs, 0, 1000} : LinkSpec(), paper.multicast);
  spec.levels = {{.energy_pj = 1}, {.energy_pj = 10}, {.energy_pj = 100}};
  const Flights flights(spec, 16, {}, 1);
  REQUIRE(flights.map().is_rate_limited() == has_rate);

  // The target on the source's own tile needs no fabric.
  std::vector<Destination> destinations{{0, 0, 1}};
  std::vector<Time> latencies;
  for (const TileId tile : paper.targets) {
    // A source's copies leave one after another, 1 ns apart.
    const Time wait = has_rate && paper.multicast == kSource ? std::ssize(latencies) : 0;
    latencies.push_back((paper.latencies_ns[latencies.size()] + wait) * kNs);
    destinations.push_back({tile, 0, 2});
  }
  std::ranges::sort(latencies);
  OpenLoop loop(flights);
  loop.send({0, 0, 123'456, 1, 0}, 0, destinations);
  loop.run(kNever);
  CHECK(latencies_in(loop.tally()) == latencies);

  const FabricFigures figures = figures_of(flights.map(), loop.tally(), 1, 500 * kNs);
  std::vector<std::uint64_t> packets;
  double energy_pj = 0;
  for (std::size_t level = 0; level < figures.levels.size(); ++level) {
    packets.push_back(figures.levels[level].packets);
    energy_pj += static_cast<double>(paper.packets_by_level.at(level)) * std::pow(10, level);
  }
  CHECK(packets == paper.packets_by_level);
  CHECK(figures.all.energy_joules * 1e12 == Approx(energy_pj));
  CHECK(figures.filtered == paper.filtered);

  RouteWalker tables(flights);
  tables.count(0, destinations, 0, true);
  const std::vector<std::uint64_t> entries = to_dense(tables.tally()).table_entries;
  CHECK(std::reduce(entries.begin(), entries.end()) == paper.table_entries);
  CHECK(std::ranges::max(entries) == (paper.multicast == kSource ? 3 : 1));
}

TEST_CASE("with room in its buffers, a rate-limited fabric carries and loses what one with no limit does") {
  rc::prop("in any fabric", [] {
    FabricSpec spec = any_fabric();
    spec.link = {.loss = 0.1, .buffer = 1U << 20};
    testing::Draws draws;
    const TileId living = 2 + draws.below(38);
    testing::draw_shape(spec, draws, living);
    if (draws.below(2) == 0) testing::draw_faults(spec, draws, living);
    const TileId tiles = tiles_for_living(spec, living);
    const TileId fanout = 1 + draws.below(living - 1);
    const auto tally_at = [&](double rate_mhz) {
      spec.link.rate_mhz = rate_mhz;
      const Flights flights(spec, tiles, {}, 1);
      OpenLoop loop(flights);
      for (Traffic traffic(flights.map(), Pattern::kUniform, 100, fanout, 1); traffic.event().emission < 50;
           traffic.advance())
        loop.send(traffic.event(), traffic.event().source, traffic.destinations());
      loop.run(kNever);
      FabricTally tally = loop.tally();
      for (LinkTally& link : tally.links) link.queue_peak = 0;
      return std::tuple(tally.links, tally.filtered, latencies_in(tally).size());
    };
    RC_ASSERT((tally_at(0) == tally_at(100)));
  });
}

TEST_CASE("the wait for one link is that of an M/D/1 queue") {
  // Two tiles, so two hops of 10 + 5 ns. Packets leave the first link at least 10 ns apart, and so never wait
  // for the second. By Pollaczek and Khinchine, the mean wait is 10 ns x rho / (2 (1 - rho)).
  const auto [rho, wait_ns] = GENERATE(table<double, double>({{0.2, 1.25}, {0.5, 5}, {0.8, 20}}));
  const LoadPoint point = load(fabric(kTree, {.rate_mhz = 100, .buffer = 4096}), 2, 100 * rho, 300'000);
  CHECK(point.mean_latency_ns - 30 == Approx(wait_ns).epsilon(0.03));
  CHECK(point.max_utilization == Approx(rho).epsilon(0.01));
  CHECK(point.dropped == 0);
}

TEST_CASE("uniform traffic saturates at the bisection bound") {
  // N / 2 tiles send N / 2 of every N - 1 events across, so each can send 4 B (N - 1) / N^2 at most.
  // On a bus, all events take the one link.
  const auto [topology, tiles, width, level, bisection, limit] =
      GENERATE(table<Topology, TileId, std::uint32_t, std::size_t, double, double>(
          {{kTree, 8, 0, 2, 100, 4 * 100 * 7 / 64.0},
           {kMesh, 16, 4, 1, 400, 4 * 400 * 15 / 256.0},
           {kTorus, 16, 4, 1, 800, 4 * 800 * 15 / 256.0},
           {kTorus, 8, 8, 1, 200, 4 * 200 * 7 / 64.0},
           {kBus, 8, 0, 1, 100, 100 / 8.0}}));
  CAPTURE(topology, tiles);
  FabricSpec spec = fabric(topology, {.buffer = 128});
  spec.arity = 2;
  spec.width = width;
  spec.levels.resize(level + 1);
  spec.levels[level].rate_mhz = 100;
  CHECK(survey_of(FabricMap(spec, tiles)).bisection_mhz == bisection);

  // The busiest of a torus's 32 equal links lies two or three deviations above their mean, hence the length.
  const LoadPoint below = load(spec, tiles, 0.9 * limit, 40'000);
  CHECK(below.dropped == 0);
  CHECK(below.carried_mhz == Approx(below.offered_mhz).epsilon(0.002));
  CHECK(below.max_utilization == Approx(0.9).margin(0.025));

  const LoadPoint above = load(spec, tiles, 1.2 * limit, 10'000);
  CHECK(above.dropped > 0);
  CHECK(above.max_utilization > 0.99);
  // In a grid, tiles that share fewer links can send a little more than the others.
  CHECK(above.carried_mhz < limit * (spec.is_grid() ? 1.1 : 1.02));
  // Stalls spread round a long ring, and leave most of its links idle at times.
  if (width != 8) CHECK(above.carried_mhz > limit * (spec.is_grid() ? 0.9 : 0.98));
}

TEST_CASE("a link that stalls carries one buffer in each round trip") {
  // 1 ns to send, 100 ns to arrive, and 100 ns for the credit to return.
  const std::uint32_t buffer = GENERATE(1U, 4U, 16U);
  FabricSpec spec = fabric(kTree, {.latency = 100 * kNs, .rate_mhz = 1000, .buffer = buffer});
  CHECK(load(spec, 2, 900, 100'000).carried_mhz == Approx(buffer / 0.201).epsilon(0.015));

  spec.drops_when_full = true;
  const LoadPoint without_credits = load(spec, 2, 100, 10'000);
  CHECK(without_credits.carried_mhz == Approx(without_credits.offered_mhz).epsilon(0.01));
}

TEST_CASE("at ten times what it can carry, a fabric stays bounded, conserves events and drains") {
  const Topology topology = GENERATE(kTree, kMesh, kTorus, kBus);
  const Multicast multicast = GENERATE(kTable, kSource, kFlood);
  const std::uint32_t buffer = GENERATE(1U, 4U);
  const bool drops = GENERATE(false, true);
  const TileId fanout = GENERATE(1U, 5U);
  CAPTURE(topology, multicast, buffer, drops, fanout);
  // 6 x 6, with a short last row.
  constexpr TileId kTiles = 34;
  FabricSpec spec = fabric(topology, {.rate_mhz = 100, .buffer = buffer}, multicast);
  spec.drops_when_full = drops;
  const Flights flights(spec, kTiles, {}, 1);
  Switching routers(flights, {0, kTiles}, 0);
  // Two lanes to a link, and without credits two more packets under way on it.
  const std::uint64_t room = flights.map().links().size() * (2 * buffer + 2) * fanout;

  std::uint64_t sent = 0;
  const auto unaccounted = [&] { return sent - routers.deliveries().size() - routers.events_dropped(); };
  // No fabric can carry more than the tiles' own links do.
  for (Traffic traffic(flights.map(), Pattern::kUniform, 1000, fanout, 1); traffic.event().time < 1000 * kNs;
       traffic.advance()) {
    routers.run(traffic.event().time, nullptr);
    if (traffic.event().emission % 8192 == 0) {
      REQUIRE(routers.events_in_flight() == unaccounted());
      REQUIRE(unaccounted() <= room);
    }
    routers.send(traffic.event(), traffic.event().source, traffic.destinations());
    sent += fanout;
  }
  routers.run(kNever, nullptr);
  CHECK(unaccounted() == 0);
  CHECK(routers.save(kEndOfTime).empty());
  CHECK(routers.events_dropped() > sent * 8 / 10);
  CHECK(routers.deliveries().size() >= 50);
  CHECK(figures_of(flights.map(), to_dense(routers.tally(kEndOfTime)), 1, 1).all.max_queue == buffer);
}

TEST_CASE("the survey's latencies are those of all pairs of tiles") {
  rc::prop("in any fabric", [] {
    const FabricMap map(any_fabric(), *rc::gen::inRange(2U, 40U));
    std::vector<Time> latencies;
    for (TileId from = 0; from < map.tiles(); ++from) {
      for (TileId to = 0; to < map.tiles(); ++to) {
        if (from == to) continue;
        latencies.push_back(0);
        map.follow_route(from, to, [&](Channel channel) {
          latencies.back() += map.settings_of(link_of(channel)).hop_time();
          return true;
        });
      }
    }
    const FabricSurvey survey = survey_of(map);
    RC_ASSERT(survey.least_latency == std::ranges::min(latencies));
    RC_ASSERT(survey.most_latency == std::ranges::max(latencies));
    RC_ASSERT(std::llround(survey.mean_latency * static_cast<double>(latencies.size())) ==
              std::reduce(latencies.begin(), latencies.end()));
  });
}

TEST_CASE("uniform traffic goes to distinct other tiles, to each as often") {
  constexpr TileId kTiles = 5;
  std::array<std::array<double, kTiles>, kTiles> counts{};
  bool all_rise = true;
  Traffic traffic(FabricMap({}, kTiles), Pattern::kUniform, 2, 3, 1);
  for (; traffic.event().emission < 40'000; traffic.advance()) {
    const auto destinations = traffic.destinations();
    all_rise =
        all_rise && std::ranges::adjacent_find(destinations, std::greater_equal()) == destinations.end();
    for (const Destination& to : destinations) ++counts[traffic.event().source][to.tile];
  }
  CHECK(all_rise);
  CHECK(traffic.event().time == Approx(4e9).epsilon(0.02));
  for (TileId from = 0; from < kTiles; ++from) {
    for (TileId to = 0; to < kTiles; ++to)
      CHECK(counts[from][to] == Approx(from == to ? 0 : 6000).epsilon(0.05));
  }
}

}  // namespace oscillon
