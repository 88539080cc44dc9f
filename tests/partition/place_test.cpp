#include "partition/place.hpp"

#include <catch2/catch.hpp>
// RapidCheck's adapter needs Catch2 first.
#include <rapidcheck/catch.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>
#include <sstream>
#include <thread>
#include <utility>

#include "model/parallel.hpp"
#include "model/placed_network.hpp"
#include "model/random.hpp"
#include "partition/adjacency.hpp"
#include "partition/metis_call.hpp"
#include "partition/tree_partition.hpp"
#include "router/topology/distances.hpp"
#include "router/topology/floor.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

using Edges = std::vector<std::pair<NodeId, NodeId>>;

constexpr std::array kMethods{PlacementMethod::kPartition, PlacementMethod::kQuick, PlacementMethod::kLinear,
                              PlacementMethod::kRandom};

/// Each node feeds one neighbour list, with the far ends of the edges that start at it.
Network wired(NodeId nodes, Edges edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  Network network;
  network.lists = Jagged<Target>::grouped(nodes, [&](auto add) {
    for (const auto& [from, to] : edges) add(from, Target{to, 1});
  });
  network.neighbour_lists = nodes;
  for (NodeId node = 0; node < nodes; ++node) {
    network.outlets.items.push_back(node);
    network.end_node(0);
  }
  return network;
}

Edges random_edges(NodeId nodes, std::uint64_t count, std::uint64_t seed) {
  Edges edges;
  for (std::uint64_t edge = 0; edge < count; ++edge) {
    edges.emplace_back(uniform_below(subdraw(seed, 2 * edge), nodes),
                       uniform_below(subdraw(seed, 2 * edge + 1), nodes));
  }
  return edges;
}

/// Renames the nodes so that their ids tell nothing. The count must not be a multiple of 7919.
Edges scattered(NodeId nodes, Edges edges) {
  for (auto& [from, to] : edges) {
    from = from * 7919 % nodes;
    to = to * 7919 % nodes;
  }
  return edges;
}

Edges grid_in_rows(NodeId side) {
  Edges edges;
  for (NodeId node = 0; node < side * side; ++node) {
    if (node % side != 0) edges.emplace_back(node - 1, node);
    if (node >= side) edges.emplace_back(node - side, node);
  }
  return edges;
}

Edges grid(NodeId side) {
  return scattered(side * side, grid_in_rows(side));
}

FabricSpec tree(std::uint32_t arity) {
  FabricSpec fabric;
  fabric.arity = arity;
  return fabric;
}

FabricSpec shaped(Topology topology) {
  FabricSpec fabric;
  fabric.topology = topology;
  return fabric;
}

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

TEST_CASE("progress rises, and may abandon the placing") {
  const Network network = wired(2500, grid(50));
  std::vector<double> fractions;
  place(network, {}, {100}, PlacementMethod::kPartition,
        [&](std::string_view /*stage*/, double fraction) { fractions.push_back(fraction); });
  REQUIRE(fractions.size() > 25);
  CHECK(std::ranges::is_sorted(fractions));
  CHECK(fractions.front() == 0);
  CHECK(fractions.back() > 0.9);
  CHECK(fractions.back() <= 1);

  const auto abandon = [](std::string_view /*stage*/, double fraction) {
    if (fraction > 0.5) throw UserError("interrupted");
  };
  CHECK_THROWS_WITH(place(network, {}, {100}, PlacementMethod::kPartition, abandon), "interrupted");
}

TEST_CASE("placing leaves signal handlers and the signal mask as they were") {
  const int signal = GENERATE(SIGTERM, SIGABRT);
  struct sigaction ours {};
  ours.sa_sigaction = [](int /*signal*/, siginfo_t* /*info*/, void* /*context*/) {};
  ours.sa_flags = SA_SIGINFO | SA_RESTART;
  struct sigaction original {};
  sigaction(signal, &ours, &original);
  sigaction(signal, nullptr, &ours);

  place(wired(400, grid(20)), {}, {100}, PlacementMethod::kPartition);

  struct sigaction after {};
  sigaction(signal, &original, &after);
  CHECK(after.sa_sigaction == ours.sa_sigaction);
  CHECK(after.sa_flags == ours.sa_flags);
  sigset_t mask;
  pthread_sigmask(SIG_BLOCK, nullptr, &mask);
  CHECK(sigismember(&mask, signal) == 0);
}

TEST_CASE("the placement and the tiles are the same on any number of threads") {
  const auto check = [](std::uint64_t seed) {
    // Large enough for 2 to 8 threads to start.
    const auto nodes = *rc::gen::resize(100, rc::gen::inRange<NodeId>(17'000, 80'000));
    const auto tile_size = *rc::gen::element<std::uint32_t>(100, 2048, 16'000);
    auto fabric = tree(*rc::gen::element<std::uint32_t>(2, 3, 4));
    fabric.topology = *rc::gen::element(Topology::kTree, Topology::kTree, Topology::kMesh, Topology::kBus);
    const auto method = *rc::gen::weightedElement<PlacementMethod>(
        {{5, PlacementMethod::kPartition}, {1, PlacementMethod::kQuick}});
    Edges edges = random_edges(nodes, std::uint64_t{nodes} * *rc::gen::element(0, 2, 4, 8) / 4, seed);
    const NodeId hub_degree = *rc::gen::element<NodeId>(0, nodes / 2);
    for (NodeId node = 1; node <= hub_degree; ++node) edges.emplace_back(0, node);
    const Network network = wired(nodes, edges);

    const Placement alone = place(network, fabric, {tile_size}, method);
    const PlacedNetwork expected(network, alone);
    for (const std::uint32_t threads : {2, 3, 8}) {
      RC_ASSERT(place(network, fabric, {tile_size}, method, {}, threads).tile_of == alone.tile_of);
      const PlacedNetwork placed(network, alone, threads);
      RC_ASSERT(placed.shape() == expected.shape());
      for (TileId tile = 0; tile < alone.tiles; ++tile) RC_ASSERT(placed.tile(tile) == expected.tile(tile));
    }
  };
  // A case takes about a second, so there are a tenth as many as for other properties.
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  params.maxSuccess = std::max(params.maxSuccess / 10, 1);
  params.disableShrinking = true;
  const auto result = rc::detail::checkTestable(check, rc::detail::TestMetadata(), params);
  std::ostringstream message;
  rc::detail::printResultMessage(result, message);
  INFO(message.str());
  CHECK(result.is<rc::detail::SuccessResult>());
}

TEST_CASE("on threads, progress comes from the caller alone, rises, and may abandon the placing") {
  const Network network = wired(160 * 160, grid(160));
  std::vector<double> fractions;
  std::atomic<bool> from_another = false;
  const auto note = [&, caller = std::this_thread::get_id()](std::string_view /*stage*/, double fraction) {
    if (std::this_thread::get_id() != caller) from_another = true;
    fractions.push_back(fraction);
  };
  place(network, {}, {100}, PlacementMethod::kPartition, note, 3);
  CHECK(!from_another);
  CHECK(std::ranges::is_sorted(fractions));

  const auto abandon = [](std::string_view /*stage*/, double fraction) {
    if (fraction > 0) throw UserError("interrupted");
  };
  CHECK_THROWS_WITH(place(network, {}, {100}, PlacementMethod::kPartition, abandon, 3), "interrupted");
}

TEST_CASE("a failure on one thread ends the others, and reaches the caller") {
  const Halving failing = [](TileRange block) {
    if (block.first == 128 && block.last == 144) throw std::bad_alloc();
    return (block.last - block.first) / 2;
  };
  const Floor floor(shaped(GENERATE(Topology::kTree, Topology::kMesh)), 256);
  const Room room(floor, {100}, 160 * 160);
  CHECK_THROWS_AS(
      partition_down_tree(neighbour_graph(wired(160 * 160, grid(160))), {floor, room, failing}, {}, 3),
      std::bad_alloc);
}

TEST_CASE("a small network starts no threads") {
  CHECK(threads_for(0, 1024) == 1);
  CHECK(threads_for(16'383, 1024) == 1);
  CHECK(threads_for(16'384, 1024) == 2);
  CHECK(threads_for(10'000'000, 3) == 3);
}

TEST_CASE("while threads place, SIGTERM reaches our handler and never that of METIS") {
  static std::atomic<int> handled;
  const Network network = wired(160 * 160, grid(160));
  const Placement expected = place(network, {}, {100}, PlacementMethod::kPartition);
  struct sigaction ours {};
  ours.sa_handler = [](int /*signal*/) { ++handled; };
  struct sigaction original {};
  sigaction(SIGTERM, &ours, &original);

  // Each halving sends one, on whichever thread makes it, while the others are often in METIS.
  int handled_meanwhile = 0;
  const Halving signalling = [&](TileRange block) {
    const int before = handled;
    kill(getpid(), SIGTERM);
    if (block.first == 128 && block.last == 144) {
      for (int wait = 0; wait < 10'000 && handled == before; ++wait) usleep(1000);
      handled_meanwhile = handled - before;
    }
    return (block.last - block.first) / 2;
  };
  const Floor floor({}, 256);
  const Room room(floor, {100}, network.size());
  const std::vector<TileId> tile_of =
      partition_down_tree(neighbour_graph(network), {floor, room, signalling}, {}, 3);

  sigaction(SIGTERM, &original, nullptr);
  CHECK(handled_meanwhile > 0);
  CHECK((tile_of == expected.tile_of));
  sigset_t mask;
  pthread_sigmask(SIG_BLOCK, nullptr, &mask);
  CHECK(sigismember(&mask, SIGTERM) == 0);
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
