// How placing shares the process: with its own threads, with signals and with whoever follows its progress.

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
#include "partition/adjacency.hpp"
#include "partition/metis_call.hpp"
#include "partition/place.hpp"
#include "partition/tree_partition.hpp"
#include "router/topology/floor.hpp"
#include "tests/partition/networks.hpp"
#include "tests/router/drawn_fabrics.hpp"

namespace oscillon {
namespace {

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

}  // namespace
}  // namespace oscillon
