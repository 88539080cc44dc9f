#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>

#include "actors/virtual/kernel_for.hpp"
#include "tests/actors/generators.hpp"
#include "tests/actors/random_scenarios.hpp"

// A node numbers its emissions modulo 2^32. These runs start from a state just short of that.

namespace oscillon::testing {
namespace {

constexpr std::uint32_t kMostBeforeTheWrap = 6;

/// Renumbers each node's emissions, with those under way, so that only a few are left before the wrap.
void bring_near_the_wrap(History& history, const Placement& placement) {
  std::vector<std::uint32_t> shifts;
  std::vector<std::size_t> nodes_seen(placement.tiles);
  for (const TileId tile : placement.tile_of) {
    std::uint32_t& emissions = history.states.at(tile).emissions.at(nodes_seen[tile]++);
    shifts.push_back(0 - emissions - pick(1, kMostBeforeTheWrap));
    emissions += shifts.back();
  }
  for (auto& [tile, state] : history.states) {
    for (EventInFlight& event : state.in_flight) event.emission += shifts[event.source];
    for (PacketHead& packet : state.routers.packets) {
      if (packet.destinations > 0) packet.event.emission += shifts[packet.event.source];
    }
  }
}

bool any_node_has_wrapped(const History& history) {
  return std::ranges::any_of(history.states, [](const auto& entry) {
    const auto& emissions = entry.second.emissions;
    return !emissions.empty() && std::ranges::min(emissions) < 0 - kMostBeforeTheWrap;
  });
}

/// Straight through, and with a pause from which either engine goes on.
void check_wrap(Scenario scenario) {
  vary_the_model(scenario);
  vary_the_machine(scenario);
  const Harness harness(scenario);
  const TileId tiles = scenario.placement.tiles;
  History start = harness.run({}, 0, 1);
  bring_near_the_wrap(start, scenario.placement);
  const Cycle pause = pick(2, 5);
  const Cycle cycles = pause + pick(1, 4);
  const History expected = harness.run({}, 1, cycles, start);
  RC_PRE(any_node_has_wrapped(expected));
  RC_ASSERT(difference(harness.run(even_layout(1, 1, tiles), 1, cycles, start), expected).empty());

  const History first_part = harness.run(any_layout(tiles), 1, pause, start);
  RC_ASSERT(difference(harness.run(any_layout(tiles), pause, cycles, first_part), expected).empty());
  RC_ASSERT(difference(harness.run({}, pause, cycles, first_part), expected).empty());
}

/// Says 1 and then 2 at each tick, and takes what it heard last as its value.
struct Stammerer : RuleDefaults {
  struct State {
    Port heard;
    Value value;
  };
  using Node = Memory<State>;

  static Value value(Node node) { return node->value; }
  static Rhythm rhythm(Settings settings, Rhythm /*drawn*/) { return {1, settings[0] / 100.0}; }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output)}; }
  static void absorb(Node node, Port port) { node->heard = port; }
  static void tick(Node node, auto& out) {
    node->value = node->heard;
    out.emit(1);
    out.emit(2);
  }
};

/// On two tiles. The first feeds the second, which ticks later in the cycle.
Scenario two_stammerers() {
  Scenario scenario;
  auto rules = std::make_unique<RuleSet<Stammerer>>(Stammerer{});
  scenario.program.make_kernel = kernel_for(*rules);
  scenario.program.rules = std::move(rules);
  Network& network = scenario.network;
  network.lists.push_row({{1, 0}});
  network.lists.end_row();
  for (NodeId node = 0; node < 2; ++node) {
    network.outlets.items.push_back(node);
    network.end_node(0, {node == 0 ? 25U : 75U});
  }
  scenario.placement = fill_tiles(2, 1);
  return scenario;
}

}  // namespace

TEST_CASE("of two events that arrive together, the one past the wrap comes first") {
  const Scenario scenario = two_stammerers();
  const Harness harness(scenario);
  History start = harness.run({}, 0, 1);
  REQUIRE(start.changes.size() == 1);
  REQUIRE(start.changes.back().what == 2);
  start.states.at(0).emissions = {0xffff'ffff};
  const Layout layout = GENERATE(Layout{}, even_layout(1, 1, 2), even_layout(2, 1, 2));
  CHECK(harness.run(layout, 1, 2, start).changes.back().what == 1);
}

TEST_CASE("virtual equals reference as emission numbers wrap") {
  rc::prop("active and passive", [] { check_wrap(any_ledger_scenario(pick(3, 12))); });
  rc::prop("with latches", [] { check_wrap(any_latch_scenario(pick(3, 12))); });
  rc::prop("with repeats and tallies", [] { check_wrap(any_voter_scenario(pick(3, 12))); });
  rc::prop("with sleepers", [] { check_wrap(any_dozer_scenario(pick(3, 12))); });
}

}  // namespace oscillon::testing
