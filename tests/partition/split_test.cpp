#include "partition/split.hpp"

#include <catch2/catch.hpp>
// RapidCheck's adapter needs Catch2 first.
#include <rapidcheck/catch.h>

#include <algorithm>
#include <numeric>

namespace oscillon {
namespace {

using Bounds = std::vector<TileId>;

NetworkShape shape_of(const std::vector<std::uint64_t>& nodes_by_tile) {
  NetworkShape shape;
  for (const std::uint64_t nodes : nodes_by_tile) shape.tiles.push_back({.nodes = nodes});
  return shape;
}

Bounds split_equal(TileId tiles, std::uint32_t ranks, std::uint32_t threads) {
  return split_tiles(shape_of(std::vector<std::uint64_t>(tiles, 100)), {}, ranks, threads);
}

TEST_CASE("workers get whole subtrees where that costs little balance") {
  CHECK(split_equal(16, 2, 2) == Bounds{0, 4, 8, 12, 16});
  CHECK(split_equal(489, 2, 1) == Bounds{0, 240, 489});
  CHECK(split_equal(489, 1, 2) == Bounds{0, 240, 489});
  CHECK(split_equal(505, 2, 1) == Bounds{0, 256, 505});
  CHECK(split_equal(390, 2, 1) == Bounds{0, 192, 390});
  CHECK(split_equal(400, 2, 1) == Bounds{0, 200, 400});
  CHECK(split_equal(6, 2, 1) == Bounds{0, 3, 6});
}

TEST_CASE("ranks give up whole subtrees that would overload a thread") {
  // 64 and 62 tiles are within 2% of even, but one of 63 threads would then have two.
  CHECK(split_equal(126, 2, 1)[1] == 64);
  CHECK(split_equal(126, 2, 63)[63] == 63);
}

TEST_CASE("work counts inlets and connections as well as nodes") {
  NetworkShape shape = shape_of({10, 10, 10, 10});
  shape.tiles[0].inlets = 80;
  CHECK(split_tiles(shape, {}, 2, 1) == Bounds{0, 1, 4});
  shape.tiles[3].connections = 400;
  CHECK(split_tiles(shape, {}, 2, 1) == Bounds{0, 3, 4});
}

TEST_CASE("spare workers come last in their rank") {
  CHECK(split_equal(2, 2, 2) == Bounds{0, 1, 1, 2, 2});
  CHECK(split_equal(1, 3, 1) == Bounds{0, 1, 1, 1});
  CHECK(split_equal(0, 2, 1) == Bounds{0, 0, 0});
}

TEST_CASE("tiles without nodes keep no worker busy") {
  CHECK(split_tiles(shape_of({0, 0, 9, 0}), {}, 2, 1) == Bounds{0, 4, 4});
  CHECK(split_tiles(shape_of({9, 9, 0, 0, 0, 0, 0, 0}), {}, 1, 3) == Bounds{0, 1, 8, 8});
}

TEST_CASE("on a grid, workers get whole blocks where that costs little balance") {
  FabricSpec mesh;
  mesh.topology = Topology::kMesh;
  // Of 15 x 15 tiles, the first half has 8 columns and the second 7.
  std::vector<std::uint64_t> nodes(225, 100);
  std::fill_n(nodes.begin(), 120, 90);
  CHECK(split_tiles(shape_of(nodes), mesh, 2, 1) == Bounds{0, 120, 225});
}

TEST_CASE("any split covers the tiles with about equal work") {
  rc::prop("on random tiles", [] {
    const auto nodes = *rc::gen::nonEmpty(
        rc::gen::container<std::vector<std::uint64_t>>(rc::gen::inRange<std::uint64_t>(1, 100)));
    const auto ranks = *rc::gen::inRange(1U, 7U);
    const auto threads = *rc::gen::inRange(1U, 5U);
    FabricSpec fabric;
    fabric.arity = *rc::gen::element(2U, 3U, 4U, kMaxArity);
    const Bounds bounds = split_tiles(shape_of(nodes), fabric, ranks, threads);
    const std::uint32_t workers = ranks * threads;
    RC_ASSERT(bounds.size() == workers + 1);
    RC_ASSERT(bounds.front() == 0U);
    RC_ASSERT(bounds.back() == nodes.size());
    RC_ASSERT(std::ranges::is_sorted(bounds));

    const auto nodes_in = [&](std::size_t first, std::size_t end) {
      return std::accumulate(nodes.data() + first, nodes.data() + end, std::uint64_t{0});
    };
    // Each of the two cuts can miss the mean by one tile.
    const std::uint64_t fair = nodes_in(0, nodes.size()) / workers + 2 * std::ranges::max(nodes);
    for (std::uint32_t worker = 0; worker < workers; ++worker) {
      RC_ASSERT(nodes_in(bounds[worker], bounds[worker + 1]) * 100 <= fair * 105);
      const bool follows_spare = worker % threads > 0 && bounds[worker - 1] == bounds[worker];
      if (follows_spare) RC_ASSERT(bounds[worker] == bounds[worker + 1]);
    }
  });
}

}  // namespace
}  // namespace oscillon
