#include "partition/place.hpp"

#include <catch2/catch.hpp>
// RapidCheck's adapter needs Catch2 first.
#include <rapidcheck/catch.h>

#include <algorithm>
#include <array>
#include <sstream>
#include <utility>

#include "model/placed_network.hpp"
#include "partition/adjacency.hpp"
#include "partition/metis_call.hpp"
#include "partition/tree_partition.hpp"
#include "router/topology/distances.hpp"
#include "router/topology/floor.hpp"
#include "tests/partition/networks.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

constexpr std::array kMethods{PlacementMethod::kPartition, PlacementMethod::kQuick, PlacementMethod::kLinear,
                              PlacementMethod::kRandom};

/// The edges that leave a subtree of so many tiles.
std::size_t cut(const Edges& edges, const Placement& placement, TileId subtree = 1) {
  return std::ranges::count_if(edges, [&](const auto& edge) {
    return placement.tile_of[edge.first] / subtree != placement.tile_of[edge.second] / subtree;
  });
}

bool fills_fewest_tiles(const Placement& placement, NodeId nodes, std::uint32_t tile_size) {
  if (placement.tiles != (nodes + tile_size - 1) / tile_size || placement.tile_of.size() != nodes)
    return false;
  std::vector<std::uint32_t> sizes(placement.tiles);
  for (const TileId tile : placement.tile_of) ++sizes.at(tile);
  return std::ranges::all_of(sizes, [&](std::uint32_t size) { return size > 0 && size <= tile_size; });
}

TEST_CASE("every method fills the fewest tiles, and repeats") {
  rc::prop("on random networks", [](std::uint64_t seed) {
    const auto nodes = *rc::gen::resize(100, rc::gen::inRange<NodeId>(0, 700));
    const auto tile_size = *rc::gen::element<std::uint32_t>(1, 2, 7, 64, 250, 2048);
    auto fabric = tree(*rc::gen::element<std::uint32_t>(2, 3, 4, 5, kMaxArity));
    fabric.topology = *rc::gen::element(Topology::kTree, Topology::kTree, Topology::kMesh, Topology::kBus);
    fabric.width = *rc::gen::element<std::uint32_t>(0, 1, 5, 300);
    const auto edges = std::uint64_t{nodes} * *rc::gen::element(0, 1, 4, 12, 40) / 4;
    const Network network = wired(nodes, random_edges(nodes, edges, seed));
    for (const PlacementMethod method : kMethods) {
      const Placement placement = place(network, fabric, {tile_size}, method);
      RC_ASSERT(fills_fewest_tiles(placement, nodes, tile_size));
      RC_ASSERT(place(network, fabric, {tile_size}, method).tile_of == placement.tile_of);
    }
  });
}

TEST_CASE("every method shares the nodes evenly among a number of tiles") {
  rc::prop("on random networks", [](std::uint64_t seed) {
    const auto nodes = *rc::gen::resize(100, rc::gen::inRange<NodeId>(1, 500));
    const auto tiles = *rc::gen::resize(100, rc::gen::inRange<TileId>(1, 70));
    auto fabric =
        shaped(*rc::gen::element(Topology::kTree, Topology::kMesh, Topology::kTorus, Topology::kBus));
    fabric.width = *rc::gen::element<std::uint32_t>(0, 1, 5, 300);
    const Network network =
        wired(nodes, random_edges(nodes, std::uint64_t{nodes} * *rc::gen::element(0, 1, 3), seed));
    for (const PlacementMethod method : kMethods) {
      const Placement placement = place(network, fabric, {1, tiles}, method);
      RC_ASSERT(placement.tiles == tiles);
      for (TileId tile = 0; tile < tiles; ++tile)
        RC_ASSERT(std::ranges::count(placement.tile_of, tile) == (nodes + tiles - 1 - tile) / tiles);
    }
  });
}

TEST_CASE("the ideal fabric is one tile, and no nodes need none") {
  FabricSpec ideal;
  ideal.topology = Topology::kIdeal;
  CHECK(fills_fewest_tiles(place(wired(100, grid(10)), ideal, {8}, PlacementMethod::kPartition), 100, 100));
  CHECK(place({}, ideal, {8}, PlacementMethod::kPartition).tiles == 0);
  CHECK(place({}, {}, {8}, PlacementMethod::kPartition).tiles == 0);
}

TEST_CASE("a tile size of zero is refused") {
  CHECK_THROWS_AS(place(wired(2, {}), {}, {0}, PlacementMethod::kLinear), UserError);
}

TEST_CASE("the graph is symmetric, has no repeats or loops, and comes from neighbour lists alone") {
  Network network = wired(4, {{0, 0}, {0, 2}, {2, 0}, {1, 2}, {3, 1}});
  network.neighbour_lists = 3;
  Adjacency expected;
  expected.push_row({2});
  expected.push_row({2});
  expected.push_row({0, 1});
  expected.end_row();
  CHECK(neighbour_graph(network) == expected);
}

TEST_CASE("linear goes by id, and quick by neighbourhood") {
  const Network network = wired(5, {{0, 4}, {1, 3}});
  CHECK(place(network, {}, {2}, PlacementMethod::kLinear).tile_of == std::vector<TileId>{0, 0, 1, 1, 2});
  CHECK(place(network, {}, {2}, PlacementMethod::kQuick).tile_of == std::vector<TileId>{0, 1, 2, 1, 0});
}

TEST_CASE("random parts neighbours that have close ids") {
  Edges path;
  for (NodeId node = 1; node < 1000; ++node) path.emplace_back(node - 1, node);
  CHECK(cut(path, place(wired(1000, path), {}, {100}, PlacementMethod::kRandom)) > 850);
}

TEST_CASE("a grid is cut nearly as well as by squares, at every level of the tree") {
  constexpr NodeId kSide = 128;
  const Edges edges = grid(kSide);
  const Placement placement = place(wired(kSide * kSide, edges), {}, {256}, PlacementMethod::kPartition);
  for (const TileId across : {8, 4, 2}) {
    const std::size_t by_squares = std::size_t{2} * kSide * (across - 1);
    CHECK(cut(edges, placement, 64 / (across * across)) < by_squares * 3 / 2);
  }
}

TEST_CASE("on a mesh or torus, edges take fewer hops than if they were placed for a tree or at random") {
  constexpr NodeId kSide = 120;
  const Edges edges = grid(kSide);
  const Network network = wired(kSide * kSide, edges);
  FabricSpec fabric;
  fabric.topology = GENERATE(Topology::kMesh, Topology::kTorus);
  // With no time between a tile and its router, a latency counts hops.
  fabric.link.latency = 1;
  fabric.levels = {{.latency = 0}};
  const Distances distances(FabricMap(fabric, 100));
  const auto hops = [&](const FabricSpec& placed_for, PlacementMethod method) {
    const Placement placement = place(network, placed_for, {144}, method);
    const auto address = [&](NodeId node) { return distances.address_of(placement.tile_of[node]); };
    Time sum = 0;
    for (const auto& [from, to] : edges) sum += distances.latency(address(from), address(to));
    return sum;
  };
  const Time own = hops(fabric, PlacementMethod::kPartition);
  CHECK(own < hops(tree(4), PlacementMethod::kPartition));
  CHECK(own < hops(fabric, PlacementMethod::kRandom) / 15);
}

TEST_CASE("on a grid, the neighbours in a lattice lie on the same or adjacent tiles, with few exceptions") {
  constexpr NodeId kSide = 128;
  const Edges edges = GENERATE(true, false) ? grid(kSide) : grid_in_rows(kSide);
  FabricSpec fabric = shaped(GENERATE(Topology::kMesh, Topology::kTorus));
  fabric.link.latency = 1;
  fabric.levels = {{.latency = 0}};
  const Distances distances(FabricMap(fabric, 64));
  const Placement placement = place(wired(kSide * kSide, edges), fabric, {256}, PlacementMethod::kPartition);
  const auto address = [&](NodeId node) { return distances.address_of(placement.tile_of[node]); };
  std::size_t hops = 0;
  for (const auto& [from, to] : edges) hops += distances.latency(address(from), address(to));
  CHECK(hops * 10 < cut(edges, placement) * 14);
  // Cutting more edges would lower that mean too.
  const std::size_t by_squares = std::size_t{2} * kSide * 7;
  CHECK(cut(edges, placement) < by_squares * 3 / 2);
}

TEST_CASE("in any machine, dead tiles stay empty and no tile is overfull") {
  rc::prop("by any method", [] {
    testing::Draws draws;
    const TileId living = 1 + draws.below(30);
    const std::uint32_t tile_size = 1 + draws.below(9);
    const NodeId nodes = living * tile_size - draws.below(tile_size);
    FabricSpec fabric;
    testing::draw_shape(fabric, draws, living);
    testing::draw_faults(fabric, draws, living);
    const Placement placement = place(wired(nodes, random_edges(nodes, std::uint64_t{2} * nodes, 1)), fabric,
                                      {tile_size}, kMethods.at(draws.below(kMethods.size())));
    const Floor floor(fabric, placement.tiles);
    RC_ASSERT(floor.tiles() == placement.tiles);
    for (TileId tile = 0; tile < floor.tiles(); ++tile)
      RC_ASSERT(std::ranges::count(placement.tile_of, tile) <= (floor.is_dead(tile) ? 0 : tile_size));
  });
}

TEST_CASE("separate neighbourhoods get a chip each") {
  constexpr NodeId kOnAChip = 6 * 10;
  constexpr NodeId kNodes = 6 * kOnAChip;
  FabricSpec fabric = shaped(Topology::kTiers);
  fabric.tiers = {
      {.topology = Topology::kMesh, .width = 3, .height = 2},
      GENERATE(TierSpec{.topology = Topology::kTorus, .width = 2, .height = 3},
               TierSpec{.topology = Topology::kMesh, .width = 2, .height = 3, .joins_edges = true},
               TierSpec{.topology = Topology::kBus, .count = 6}, TierSpec{.arity = 3})};
  Edges edges;
  for (NodeId node = 0; node < kNodes; ++node) {
    for (NodeId other = node / kOnAChip * kOnAChip; other < node; ++other) edges.emplace_back(other, node);
  }
  edges = scattered(kNodes, edges);
  CHECK(cut(edges, place(wired(kNodes, edges), fabric, {10}, PlacementMethod::kPartition), 6) == 0);
}

TEST_CASE("separate neighbourhoods get a subtree each, also where the last is partial") {
  const std::uint32_t arity = GENERATE(3, 4, 5);
  constexpr NodeId kTileSize = 20;
  const NodeId group = arity * kTileSize;
  const NodeId nodes = (arity - 1) * group + 2 * kTileSize;
  Edges edges;
  for (NodeId node = 0; node < nodes; ++node) {
    for (NodeId other = node / group * group; other < node; ++other) edges.emplace_back(other, node);
  }
  edges = scattered(nodes, edges);
  CHECK(cut(edges, place(wired(nodes, edges), tree(arity), {kTileSize}, PlacementMethod::kPartition),
            arity) == 0);
}

TEST_CASE("a hub of 50,000 neighbours shares its tile with as many as fit") {
  constexpr NodeId kNodes = 60'000;
  Edges edges;
  for (NodeId node = 1; node <= 50'000; ++node) edges.emplace_back(0, node);
  const PlacementMethod method = GENERATE(PlacementMethod::kPartition, PlacementMethod::kQuick);
  const Placement placement = place(wired(kNodes, edges), {}, {2000}, method);
  CHECK(fills_fewest_tiles(placement, kNodes, 2000));
  CHECK(cut(edges, placement) == 50'000 - 1999);
}

TEST_CASE("edge weights whose sum passes 32 bits still guide METIS") {
  // A ring of 20 nodes, with two light edges opposite each other.
  constexpr NodeId kNodes = 20;
  const auto weight_after = [](NodeId node) { return node % 10 == 2 ? 1U : 1U << 30; };
  WeightedGraph ring;
  for (NodeId node = 0; node < kNodes; ++node) {
    const NodeId before = (node + kNodes - 1) % kNodes;
    ring.adjacency.push_row({before, (node + 1) % kNodes});
    ring.edge_weights.insert(ring.edge_weights.end(), {weight_after(before), weight_after(node)});
  }
  const Sides sides = metis_bisect(ring, 0.5);
  for (NodeId node = 0; node < kNodes; ++node) CHECK((sides[node] == sides[3]) == (node >= 3 && node <= 12));
}

}  // namespace
}  // namespace oscillon
