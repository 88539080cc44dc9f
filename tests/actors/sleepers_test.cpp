#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>

#include "actors/virtual/kernel_for.hpp"
#include "tests/actors/generators.hpp"

namespace oscillon::testing {
namespace {

/// Adds up its silent inputs. At any other input and at its tick, it shows whether it had just the right
/// ones.
struct Clerk : RuleDefaults {
  struct State {
    Word hash;
    Word sum;
    Word replies_left;
  };
  using Node = Memory<State>;
  static constexpr Port kOutlets = 3;
  /// More than a shortcut can tell to be silent.
  static constexpr Port kCodes = 16;

  static Value value(Node node) { return node->hash; }
  static Route route(Port output) {
    return {(output - 1) / kCodes, static_cast<std::uint16_t>((output - 1) % kCodes)};
  }
  static bool is_idle(Node node) { return node->hash % 4 == 0; }
  static bool is_silent(Port input) { return input % 4 != 0; }
  static void start(Node node, Value /*value*/, std::uint64_t random) {
    node->hash = static_cast<Word>(random);
  }

  static void tick(Node node, auto& out) {
    if (is_idle(node)) return;
    node->replies_left = 3;
    speak(node, out);
  }
  static void receive(Node node, Port port, auto& out) {
    if (is_silent(port)) {
      node->sum += port * port;
      return;
    }
    node->hash = static_cast<Word>(scramble(node->hash + node->sum + port));
    if (node->replies_left == 0) return;
    --node->replies_left;
    speak(node, out);
  }
  static void speak(Node node, auto& out) {
    for (int word = 0; word < 4; ++word) {
      node->hash = static_cast<Word>(scramble(node->hash + node->sum + 1));
      out.emit(1 + (node->hash >> 8) % (kOutlets * kCodes));
    }
  }
};

/// Two outlets of each node have one target. The third has any number, on a list that others may share.
Scenario any_clerk_scenario(NodeId nodes) {
  Scenario scenario;
  auto rules = std::make_unique<RuleSet<Clerk>>(Clerk{});
  scenario.program.make_kernel = kernel_for(*rules);
  scenario.program.rules = std::move(rules);
  Network& network = scenario.network;
  for (NodeId node = 0; node < nodes; ++node) {
    for (const ListId list : {3 * node, 3 * node + 1, 3 * std::min(node, pick(0, 2 * nodes)) + 2})
      network.outlets.items.push_back(list);
    network.end_node(0, {});
    for (int list = 0; list < 2; ++list)
      network.lists.push_row({Target{pick(0, nodes - 1), one_of<Port>({16, 21, 1U << 20})}});
    for (NodeId target = 0; target < nodes; ++target) {
      if (pick(0, 2) == 0) network.lists.items.push_back({target, 32 + pick(0, 3)});
    }
    network.lists.end_row();
  }
  network.variables = nodes;
  scenario.start.resize(nodes);
  scenario.placement = fill_tiles(nodes, pick(1, nodes));
  return scenario;
}

void check_against_reference(const Scenario& scenario, Cycle pause, Cycle cycles) {
  const Harness harness(scenario);
  const TileId tiles = scenario.placement.tiles;
  const History expected = harness.run({}, 0, cycles);
  RC_ASSERT(difference(harness.run(even_layout(1, 1, tiles), 0, cycles), expected).empty());
  const History first_part = harness.run(any_layout(tiles), 0, pause);
  RC_ASSERT(difference(first_part, harness.run({}, 0, pause)).empty());
  RC_ASSERT(difference(harness.run(any_layout(tiles), pause, cycles, first_part), expected).empty());
}

}  // namespace

TEST_CASE("silent events and fans change nothing") {
  rc::prop("on fabrics whose flights are known in advance", [] {
    Scenario scenario = any_clerk_scenario(pick(2, 24));
    vary_the_model(scenario);
    vary_the_machine(scenario);
    scenario.noise = {};
    scenario.logs_packets = false;
    scenario.fabric.link.loss = 0;
    scenario.fabric.link.rate_mhz = 0;
    scenario.fabric.levels.clear();
    scenario.stimuli[pick(0, 7)] = {Stimulus::for_variables(4), Stimulus::for_variables(5)};
    check_against_reference(scenario, pick(1, 4), 8);
  });
  rc::prop("on any", [] {
    Scenario scenario = any_clerk_scenario(pick(2, 12));
    vary_the_model(scenario);
    vary_the_machine(scenario);
    check_against_reference(scenario, pick(1, 3), 5);
  });
}

TEST_CASE("a sleeper's notes keep its oscillator exactly, or else its number") {
  rc::prop("for any period", [] {
    const std::uint64_t period =
        (*rc::gen::resize(100, rc::gen::arbitrary<std::uint64_t>()) >> pick(20, 36)) + 1;
    const Oscillator oscillator{.period = period, .phase = scramble(period) % period};
    Slumber slumber(77, oscillator);
    slumber.set_awake(true);
    RC_ASSERT(slumber.is_awake());
    if (slumber.has_oscillator()) {
      RC_ASSERT(slumber.oscillator().period == oscillator.period);
      RC_ASSERT(slumber.oscillator().phase == oscillator.phase);
    } else {
      RC_ASSERT(slumber.clock() == 77U);
    }
  });
}

TEST_CASE("an alarm comes before one that never does, whatever their nodes") {
  CHECK(Alarm{5, 1, true} < Alarm{kNever, 2, true});
  CHECK_FALSE(Alarm{kNever, 1, true} < Alarm{5, 2, true});
}

}  // namespace oscillon::testing
