#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <tuple>

#include "problems/coloring/generate.hpp"
#include "tests/actors/generators.hpp"
#include "tests/actors/random_scenarios.hpp"

// What the scheduled kernel skips or runs out of turn. Each is shown to happen, and to change nothing.

namespace oscillon::testing {
namespace {

void take_rate_limits_away(FabricSpec& fabric) {
  fabric.link.rate_mhz = 0;
  for (auto& level : fabric.levels) level.rate_mhz.reset();
}

Witness witness_of(const Scenario& scenario, bool is_reference) {
  Witness seen;
  witness = &seen;
  std::ignore =
      Harness(scenario).run(is_reference ? Layout{} : even_layout(1, 1, scenario.placement.tiles), 0, 12);
  witness = nullptr;
  return seen;
}

}  // namespace

TEST_CASE("repeats and tallies that are only counted leave all as the reference has it") {
  rc::prop("in any model", [] {
    Scenario scenario = any_voter_scenario(pick(3, 12));
    check_equivalence(scenario);
  });
  rc::prop("in those that allow both", [] {
    Scenario scenario = any_voter_scenario(pick(3, 12));
    vary_the_model(scenario);
    take_rate_limits_away(scenario.fabric);
    vary_the_machine(scenario);
    check_as_it_is(scenario);
  });
  rc::prop("with clocks that have no longest period", [] {
    Scenario scenario = any_voter_scenario(pick(3, 12));
    scenario.seed = pick(0, 1000);
    const Time cycle = scenario.oscillators.cycle = one_of<Time>({12, 40, 500'000, 200'000'000});
    disturb_the_oscillators(scenario);
    scenario.fabric.link.latency = one_of<Time>({1, 1 + cycle / 20});
    scenario.noise = {one_of<Time>({0, 0, cycle / 5}), one_of<double>({0, 0, 0.1})};
    scenario.stimuli[pick(0, 12)] = {Stimulus::for_variables(2)};
    check_as_it_is(scenario, 20);
  });
  rc::prop("for slow nodes that are caught up in the very picosecond of a tally", [] {
    Scenario scenario = any_voter_scenario(pick(6, 12));
    scenario.seed = pick(0, 1000);
    std::vector<double> frequencies(scenario.network.size());
    for (double& frequency : frequencies) frequency = one_of<double>({0.15, 2});
    scenario.oscillators = {
        .cycle = 4, .jitter = 0.1, .frequencies = std::make_shared<const std::vector<double>>(frequencies)};
    scenario.fabric.link.latency = 1;
    check_as_it_is(scenario, 20);
  });
  rc::prop("as the low halves of times wrap", [] {
    Scenario scenario = any_voter_scenario(pick(3, 8));
    scenario.seed = pick(0, 1000);
    scenario.oscillators.cycle = 260'000'000;
    scenario.fabric.link.latency = 10'000'000;
    scenario.noise = {one_of<Time>({0, 0, 30'000'000}), 0};
    check_as_it_is(scenario, 20);
  });
  rc::prop("with flights much shorter than a cycle", [] {
    Scenario scenario = any_voter_scenario(pick(3, 12));
    scenario.seed = pick(0, 1000);
    scenario.noise = {one_of<Time>({0, 50'000, 200'000}), one_of<double>({0, 0, 0.1})};
    scenario.fabric.link.loss = one_of<double>({0, 0.1});
    scenario.stimuli[pick(0, 12)] = {Stimulus::for_variables(2)};
    check_as_it_is(scenario);
  });
}

TEST_CASE("the virtual engine applies fewer events than the reference where rules allow it") {
  rc::prop("with repeats and tallies", [] {
    const Scenario scenario = any_voter_scenario(24);
    RC_ASSERT(witness_of(scenario, false).absorbed < witness_of(scenario, true).absorbed);
  });
  rc::prop("also when the clocks are disturbed", [] {
    Scenario scenario = any_voter_scenario(24);
    disturb_the_oscillators(scenario);
    RC_ASSERT(witness_of(scenario, false).absorbed < witness_of(scenario, true).absorbed);
  });
}

TEST_CASE("tiles that run their interiors ahead leave all as the reference has it") {
  rc::prop("with wires that go one way", [] {
    Scenario scenario = any_row_scenario(pick(20, 90));
    const Placement placement = scenario.placement;
    vary_the_model(scenario);
    take_rate_limits_away(scenario.fabric);
    scenario.placement = placement;
    vary_the_machine(scenario);
    scenario.noise = {};
    scenario.fabric.routes_local = false;
    scenario.stimuli[pick(0, 12)] = {Stimulus::for_variables(2)};
    check_as_it_is(scenario);
  });
  rc::prop("with a list that two tiles feed", [] {
    ModelOptions options;
    options.problem["colors"] = 2;
    Scenario scenario = scenario_of(generate_graph(60, 1, false, 1), 30, options);
    scenario.network = {};
    for (NodeId node = 0; node < 60; ++node) {
      scenario.network.outlets.items.push_back(node == 45 ? 15 : node);
      scenario.network.end_node(0);
      scenario.network.lists.push_row({{node ^ 1, 0}});
    }
    scenario.network.variables = 60;
    scenario.seed = pick(0, 1000);
    check_as_it_is(scenario);
  });
}

TEST_CASE("a tile's interior runs out of the order of time") {
  rc::prop("though every tick is run", [] {
    const Scenario scenario = any_row_scenario(90);
    const Witness ahead = witness_of(scenario, false);
    const Witness in_order = witness_of(scenario, true);
    RC_ASSERT(ahead.ticks != in_order.ticks);
    RC_ASSERT(std::ranges::is_permutation(ahead.ticks, in_order.ticks));
  });
}

}  // namespace oscillon::testing
