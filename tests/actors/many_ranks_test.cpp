#include <catch2/catch.hpp>

#include <sstream>

#include "tests/actors/generators.hpp"
#include "tests/actors/random_scenarios.hpp"

namespace oscillon::testing {
namespace {

/// Tries a fifth of the cases that RC_PARAMS asks for, since so many threads take turns on a few cores.
void check_a_few(const auto& property) {
  rc::detail::TestParams params = rc::detail::configuration().testParams;
  params.maxSuccess = (params.maxSuccess + 4) / 5;
  const rc::detail::TestResult result =
      rc::detail::checkTestable(property, rc::detail::TestMetadata(), params);
  std::ostringstream message;
  printResultMessage(result, message);
  INFO(message.str());
  CHECK(result.is<rc::detail::SuccessResult>());
}

/// The ranks run from the start, and then go on from the state that they saved.
void check_ranks(Rank ranks, TileId tiles, bool relays = false) {
  const NodeId nodes = (relays ? 5 * tiles : tiles) + pick(2, 6);
  Scenario scenario =
      one_of(std::vector{&any_ledger_scenario, &any_latch_scenario, &any_dozer_scenario})(nodes);
  scenario.placement.tiles = tiles;
  for (NodeId node = 0; node < nodes; ++node) scenario.placement.tile_of[node] = node % tiles;
  const Placement dense = scenario.placement;
  vary_the_model(scenario);
  if (relays) {
    // With five nodes each, all ranks are wired, and most are far apart.
    scenario.placement = dense;
    const Time latency = scenario.oscillators.cycle / 40 + 1;
    scenario.fabric = {.link = {.latency = latency}, .levels = {{}, {.latency = latency * pick(2, 8)}}};
  } else {
    vary_the_machine(scenario);
  }

  const Harness harness(scenario);
  const Layout layout = even_layout(ranks, one_of<std::uint32_t>({1, 1, 1, 2}), scenario.placement.tiles);
  const Cycle pause = pick(1, 2);
  const Cycle cycles = pause + pick(1, 2);
  const History first_part = harness.run(layout, 0, pause);
  RC_ASSERT(difference(harness.run(layout, pause, cycles, first_part), harness.run({}, 0, cycles)).empty());
}

}  // namespace

TEST_CASE("virtual equals reference on 7 ranks") {
  SECTION("with a tile or more for each") {
    check_a_few([] { check_ranks(7, pick(7, 16)); });
  }
  SECTION("with fewer tiles than ranks") {
    check_a_few([] { check_ranks(7, pick(1, 6)); });
  }
}

TEST_CASE("virtual equals reference on 16 ranks") {
  SECTION("with a tile or more for each") {
    check_a_few([] { check_ranks(16, pick(16, 20)); });
  }
  SECTION("that relay their mail") {
    check_a_few([] { check_ranks(16, 16, true); });
  }
  SECTION("with fewer tiles than ranks") {
    check_a_few([] { check_ranks(16, pick(1, 15)); });
  }
}

}  // namespace oscillon::testing
