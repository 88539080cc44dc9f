#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include "router/flights.hpp"

namespace oscillon {
namespace {

constexpr std::uint32_t kEvents = 40'000;

double share_of_events(const Flights& flights, const auto& holds) {
  double count = 0;
  for (std::uint32_t emission = 0; emission < kEvents; ++emission)
    count += holds(flights.dice(0, 3, emission)) ? 1 : 0;
  return count / kEvents;
}

}  // namespace

TEST_CASE("latency is that of the links up to the lowest common router and down again") {
  rc::prop("in any tree", [] {
    FabricSpec spec;
    spec.arity = *rc::gen::inRange(2U, 12U);
    spec.levels = {{7, {}}, {}, {1000, {}}};
    const TileId tiles = *rc::gen::inRange(1U, 10'000U);
    const TileId from = *rc::gen::inRange(0U, tiles);
    const TileId to = *rc::gen::inRange(0U, tiles);
    Time expected = 0;
    for (TileId a = from, b = to, level = 0; a != b; a /= spec.arity, b /= spec.arity) {
      expected += 2 * (level < spec.levels.size() ? spec.levels[level].over(spec.link) : spec.link).latency;
      ++level;
    }
    const Distances tree(FabricMap(spec, tiles));
    RC_ASSERT(tree.latency(tree.address_of(from), tree.address_of(to)) == expected);
    RC_ASSERT(tree.most_latency() == tree.latency(0, tree.address_of(tiles - 1)));
    RC_ASSERT(tree.tile_at(tree.address_of(from)) == from);
  });
}

TEST_CASE("no two tiles of two runs are closer than the runs' least latency") {
  rc::prop("which in a tree or bus some are", [] {
    FabricSpec spec;
    spec.topology = *rc::gen::element(Topology::kTree, Topology::kMesh, Topology::kTorus, Topology::kBus);
    spec.width = spec.is_grid() ? *rc::gen::element(0U, 1U, 3U, 11U) : 0;
    spec.levels = {{7, {}}, {}, {1000, {}}};
    const auto any_in = [](TileId first, TileId end) {
      return *rc::gen::resize(100, rc::gen::inRange(first, end));
    };
    const TileId tiles = any_in(2, 100);
    const TileId middle = any_in(1, tiles);
    const TileId first = any_in(0, middle);
    const TileRange one{first, any_in(first, middle) + 1};
    const TileRange other{middle, any_in(middle, tiles) + 1};
    const Distances distances(FabricMap(spec, tiles));
    Time least = kNever;
    for (TileId from = one.first; from < one.last; ++from) {
      for (TileId to = other.first; to < other.last; ++to)
        least = std::min(least, distances.latency(distances.address_of(from), distances.address_of(to)));
    }
    const Time bound = distances.least_latency(other, one);
    RC_ASSERT(bound == distances.least_latency(one, other));
    RC_ASSERT((spec.is_grid() ? bound <= least : bound == least));
  });
}

TEST_CASE("the default tree takes 5 ns a hop") {
  const Distances tree(FabricMap({}, 17));
  CHECK(tree.latency(5, 5) == 0);
  CHECK(tree.latency(0, 3) == 10'000);
  CHECK(tree.latency(3, 4) == 20'000);
  CHECK(tree.latency(15, 16) == 30'000);
  CHECK(Distances(FabricMap({}, 1)).most_latency() == 0);
}

TEST_CASE("a link loses an event for all the targets beyond it") {
  FabricSpec spec;
  spec.link.loss = 0.1;
  const Flights flights(spec, 16, {}, 1);
  const auto reaches = [&](Flights::Dice dice, TileId tile, NodeId target) {
    return flights.flight(dice, 0, tile, target).has_value();
  };
  CHECK(share_of_events(flights, [&](auto dice) { return reaches(dice, 0, 1); }) == 1);
  CHECK(share_of_events(flights, [&](auto dice) { return reaches(dice, 1, 1); }) ==
        Approx(0.81).margin(0.01));
  CHECK(share_of_events(flights, [&](auto dice) { return reaches(dice, 4, 1); }) ==
        Approx(0.6561).margin(0.01));
  CHECK(share_of_events(flights, [&](auto dice) { return reaches(dice, 4, 1) == reaches(dice, 4, 2); }) == 1);
  // Tiles 4 and 5 share three of their four links.
  CHECK(share_of_events(flights, [&](auto dice) { return reaches(dice, 4, 1) && reaches(dice, 5, 2); }) ==
        Approx(0.59049).margin(0.01));
}

TEST_CASE("delay and loss are drawn for each target") {
  const Flights flights({}, 1, {.delay = 3, .loss = 0.25}, 1);
  CHECK(share_of_events(flights, [&](auto dice) { return !flights.flight(dice, 0, 0, 1); }) ==
        Approx(0.25).margin(0.01));
  CHECK(share_of_events(flights, [&](auto dice) {
          return !flights.flight(dice, 0, 0, 1) && !flights.flight(dice, 0, 0, 2);
        }) == Approx(0.0625).margin(0.01));
  for (Time delay = 0; delay <= 3; ++delay) {
    CHECK(share_of_events(flights, [&](auto dice) { return flights.flight(dice, 0, 0, 1) == delay; }) ==
          Approx(0.1875).margin(0.01));
  }
  const Flights hopeless({}, 1, {.delay = 0, .loss = 1}, 1);
  CHECK(share_of_events(hopeless, [&](auto dice) { return !hopeless.flight(dice, 0, 0, 1); }) == 1);
}

}  // namespace oscillon
