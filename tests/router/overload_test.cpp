// Fabrics that are given more than they can carry, and what their figures say of it.

#include <catch2/catch.hpp>

#include "router/load/load.hpp"
#include "router/switching/switching.hpp"
#include "router/topology/tiers.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

using enum Topology;
using Cause = Bottleneck::Cause;

constexpr Time kNs = 1000;

FabricSpec mesh_of(LinkSpec link) {
  FabricSpec spec;
  spec.topology = kMesh;
  spec.link = link;
  return spec;
}

LoadPoint load_64(const FabricSpec& spec, double rate_mhz, Pattern pattern = Pattern::kUniform) {
  return measure_load(Flights(spec, 64, {}, 1), {.pattern = pattern}, rate_mhz);
}

}  // namespace

TEST_CASE("at ten times what they can carry, 200 fabrics with faults neither deadlock nor lose count") {
  int with_detours = 0;
  int adaptive = 0;
  for (std::uint64_t seed = 0, tried = 0; tried < 200; ++seed) {
    testing::Draws draws(seed);
    const TileId living = 6 + draws.below(40);
    FabricSpec spec;
    spec.link = {.rate_mhz = 100, .buffer = draws.one_of({1U, 1U, 2U, 5U})};
    spec.multicast =
        draws.one_of({Multicast::kTable, Multicast::kTable, Multicast::kSource, Multicast::kFlood});
    testing::draw_shape(spec, draws, living);
    testing::draw_faults(spec, draws, living);
    testing::draw_extras(spec, draws, living, [&] {
      return LevelSpec{.rate_mhz = draws.one_of({20.0, 100.0})};
    });
    const Flights flights(spec, tiles_for_living(spec, living), {}, 1);
    const FabricMap& map = flights.map();
    if (std::ranges::none_of(map.links(), &Link::is_dead)) continue;
    CAPTURE(seed);
    ++tried;
    with_detours += map.routing().has_detours() ? 1 : 0;
    adaptive += map.is_adaptive() ? 1 : 0;

    Switching routers(flights, {0, map.tiles()}, 0);
    const TileId fanout = draws.one_of({1U, 1U, 4U});
    std::uint64_t sent = 0;
    const auto unaccounted = [&] { return sent - routers.deliveries().size() - routers.events_dropped(); };
    // No tile's own link carries more than 100.
    const Time end = (spec.source_queue == 0U ? 50 : 400) * kNs;
    for (Traffic traffic(map, Pattern::kUniform, 1000, fanout, seed); traffic.event().time < end;
         traffic.advance()) {
      routers.run(traffic.event().time, nullptr);
      routers.send(traffic.event(), traffic.event().source, traffic.destinations());
      sent += fanout;
    }
    REQUIRE(routers.events_in_flight() == unaccounted());
    routers.run(kNever, nullptr);
    REQUIRE(unaccounted() == 0);
    REQUIRE(routers.save(kEndOfTime).empty());
    REQUIRE((routers.events_dropped() == 0) == (spec.source_queue == 0U));
    for (const auto& [link, tally] : routers.tally(kEndOfTime).links.rows)
      REQUIRE_FALSE(map.links()[link].is_dead);
  }
  CHECK(with_detours > 180);
  CHECK(adaptive > 30);
}

TEST_CASE("under transpose traffic, adaptive routing carries much more than fixed routing") {
  FabricSpec spec = mesh_of({.rate_mhz = 100});
  const LoadPoint fixed = load_64(spec, 50, Pattern::kTranspose);
  // All of a row's events pass one of the two links into its router on the diagonal.
  CHECK(fixed.carried_mhz <= 14 * 100 / 64.0 * 1.01);
  spec.is_adaptive = true;
  CHECK(load_64(spec, 50, Pattern::kTranspose).carried_mhz > 1.3 * fixed.carried_mhz);
}

TEST_CASE("adaptive routing takes shortest ways") {
  FabricSpec spec = mesh_of({.rate_mhz = 100});
  spec.topology = GENERATE(kMesh, kTorus);
  const double fixed = load_64(spec, 0.001).mean_latency_ns;
  spec.is_adaptive = true;
  CHECK(load_64(spec, 0.001).mean_latency_ns == Approx(fixed).epsilon(0.001));
}

TEST_CASE("a mesh that lacks credits says so, and names a buffer that does") {
  FabricSpec spec = mesh_of({.rate_mhz = 6000});
  const LoadPoint starved = load_64(spec, 1500);
  CHECK(starved.max_utilization < 0.3);
  CHECK(starved.max_stall > 0.6);
  CHECK(starved.turned_away > 0.4);
  CHECK(starved.diagnosis.most_drops.value().is_source_queue);
  const Bottleneck link = starved.diagnosis.bottleneck.value();
  CHECK(link.cause == Cause::kCredits);
  CHECK(link.level > 0);
  // 10,167 ps from a start to its credit, and 167 ps for each packet.
  CHECK(link.buffer_needed == 61);

  spec.link.buffer = 61;
  CHECK(load_64(spec, 1500).dropped == 0);
}

TEST_CASE("the one slow link is found, behind the stalls that it causes") {
  FabricSpec spec = mesh_of({.rate_mhz = 100});
  spec.drops_when_full = GENERATE(false, true);
  spec.links = {{{{StationName::kRouter, 27}, {StationName::kRouter, 28}}, false, {.rate_mhz = 5}}};
  const Diagnosis diagnosis = load_64(spec, 20).diagnosis;
  const Bottleneck link = diagnosis.bottleneck.value();
  CHECK(link.from == "router27");
  CHECK(link.to == "router28");
  CHECK(link.cause == Cause::kRate);
  CHECK(diagnosis.most_drops.value().is_source_queue != spec.drops_when_full);
}

TEST_CASE("a link with one credit is stalled for all but its sending time") {
  FabricSpec spec;
  spec.link = {.latency = 10 * kNs, .rate_mhz = 200, .buffer = 1};
  spec.source_queue = 0;
  const LoadPoint point = measure_load(Flights(spec, 2, {}, 1), {}, 400);
  CHECK(point.max_stall == Approx(20 / 25.0).epsilon(0.01));
  CHECK(point.dropped == 0);
  CHECK_FALSE(point.settled);
}

TEST_CASE("each pattern gives a tile its partner") {
  // The tile at (1, 2) of 8 x 8 is the 17th, row by row.
  const auto [pattern, x, y] =
      GENERATE(table<Pattern, std::uint32_t, std::uint32_t>({{Pattern::kTranspose, 2, 1},
                                                             {Pattern::kComplement, 6, 5},
                                                             {Pattern::kReverse, 2, 4},
                                                             {Pattern::kShuffle, 2, 4},
                                                             {Pattern::kTornado, 4, 5},
                                                             {Pattern::kNeighbor, 2, 3}}));
  const FabricMap map(mesh_of({}), 64);
  Traffic traffic(map, pattern, 1, 1, 1);
  while (map.plain()->position_of(traffic.event().source) != Position{1, 2}) traffic.advance();
  CHECK(map.plain()->position_of(traffic.destinations().front().tile) == Position{x, y});
}

TEST_CASE("a history keeps each link's peak, and merges its rows when they are too many") {
  const FabricMap map(FabricSpec(), 2);
  FabricTally tally;
  tally.links.resize(map.links().size());
  LinkHistory history;
  constexpr Cycle kIntervals = 3 * LinkHistory::kMostRows;
  for (Cycle interval = 0; interval < kIntervals; ++interval) {
    tally.links[1].packets += interval == 9 ? 70 : 10;
    history.add_interval(map, tally);
  }
  // One cycle of a further interval.
  tally.links[2].packets += 3;
  FabricFigures figures = figures_of(map, tally, 10 * kIntervals + 1, 1);
  add_intervals(figures, map, tally, 10 * kIntervals + 1, history, 10);
  CHECK(figures.interval_cycles == 40);
  CHECK(figures.peak_loads == std::vector<double>{0, 7, 3, 0});
  std::vector<double> expected(kIntervals / 4, 1);
  expected[2] = 7;
  expected.push_back(3);
  CHECK(figures.all.interval_loads == expected);
}

}  // namespace oscillon
