#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>

#include "problems/coloring/generate.hpp"
#include "problems/coloring/quiet_wiring.hpp"
#include "problems/quadratic/generate.hpp"
#include "problems/quadratic/quadratic_kind.hpp"
#include "problems/sat/generate.hpp"
#include "tests/actors/generators.hpp"
#include "tests/actors/random_scenarios.hpp"

namespace oscillon::testing {
namespace {

NodeType any_type(std::uint32_t inputs) {
  NodeType type{"type", pick(1, 3), {}, {}};
  for (std::uint32_t entry = 0; entry < (inputs + 1) * type.states; ++entry) {
    type.next.push_back(pick(1, type.states));
    type.emit.push_back(pick(0, 2));
  }
  type.emit.front() = 2;
  return type;
}

/// Nodes of type 0 reply to inputs, and feed only higher ids, so cascades run deep but end.
TableNetwork any_table_network() {
  constexpr std::uint32_t kInputs = 3;
  TableNetwork network{{any_type(kInputs), any_type(kInputs)}, {}, {}};
  std::fill(network.types[1].emit.begin() + network.types[1].states, network.types[1].emit.end(), 0);
  const NodeId nodes = pick(1, 14);
  for (NodeId node = 0; node < nodes; ++node) {
    network.nodes.push_back({"node", pick(0, 1), 1, one_of<std::optional<double>>({{}, 1.0, 1.0, 0.25, 3.0}),
                             one_of<std::optional<double>>({{}, 0.0, 0.0, 0.5})});
  }
  for (NodeId source = 0; source < nodes; ++source) {
    for (Port output = 1; output <= 2; ++output) {
      for (NodeId target = 0; target < nodes; ++target) {
        const bool could_loop = target <= source && network.nodes[target].type == 0;
        if (!could_loop && pick(0, 3) == 0)
          network.connections.push_back({source, output, target, pick(1, kInputs)});
      }
    }
  }
  return network;
}

}  // namespace

TEST_CASE("virtual equals reference on random table networks") {
  rc::prop("with equal frequencies and cascades", [] {
    Scenario scenario = scenario_of(any_table_network(), pick(1, 6));
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference on random formulas") {
  rc::prop("with restarts", [] {
    ModelOptions options;
    options.params["skip"] = pick(0, 4);
    const Cnf cnf = generate_formula(pick(5, 14), pick(3, 8), pick(1, 5), false, pick(0, 1000));
    Scenario scenario = scenario_of(cnf, one_of<std::uint32_t>({1, 4, 16, 1000}), options);
    scenario.stimuli[pick(0, 12)] = {Stimulus::for_variables(scenario.program.restart_input)};
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference on quiet colourings") {
  rc::prop("asleep or repeating, with fixed vertices", [] {
    ModelOptions options;
    options.system = "coloring-quiet";
    const std::uint32_t colors = options.problem["colors"] = one_of<std::uint32_t>({1, 2, 2, 3, 4, 300});
    options.params["repeat"] = one_of<double>({0, 0, 1, 3});
    const Graph graph = generate_graph(pick(10, 30), pick(1, 9), false, pick(0, 1000));
    Scenario scenario = scenario_of(graph, pick(1, 30), options);
    if (pick(0, 1) == 0) {
      const FixedValues fixed({{1, scenario.start[1]}, {7, scenario.start[7]}});
      scenario.network = wire_quiet_coloring(graph, colors, fixed);
    }
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference on spins") {
  rc::prop("silent or repeating, across a cue", [] {
    ModelOptions options;
    options.params = {{"anneal", pick(1, 20)}, {"repeat", one_of<double>({0, 0, 1, 3})}};
    const std::uint64_t seed = pick(0, 1000);
    const Graph graph = pick(0, 2) == 0 ? periodic_lattice(pick(30, 120), 1)
                                        : generate_graph(pick(10, 30), pick(1, 9), false, seed);
    const auto problem = one_of<Problem>(
        {Problem(
             maxcut_kind(),
             with_drawn_weights(graph, one_of<WeightLaw>({WeightLaw::kSign, WeightLaw::kGaussian}), seed)),
         Problem(qubo_kind(), generate_qubo(pick(1, 20), 0.3, seed)), independent_set_of(graph)});
    Scenario scenario = scenario_of(problem, pick(1, 40), options);
    scenario.stimuli[pick(0, 12)] = {Stimulus::for_variables(scenario.program.restart_input)};
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference on random graphs") {
  rc::prop("with few colours and many", [] {
    ModelOptions options;
    options.problem["colors"] = one_of<std::uint32_t>({1, 2, 3, 4, 300});
    Scenario scenario =
        scenario_of(generate_graph(pick(8, 30), pick(1, 6), false, pick(0, 1000)), pick(1, 30), options);
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference with rules that notice any change of order") {
  rc::prop("active and passive", [] {
    Scenario scenario = any_ledger_scenario(pick(3, 12));
    check_equivalence(scenario);
  });
  rc::prop("with latches, whose early events can be overtaken", [] {
    Scenario scenario = any_latch_scenario(pick(3, 12));
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference where nodes sleep") {
  // Equal phases and cycles of a few picoseconds wake nodes at the instant of their own ticks, from both
  // sides.
  rc::prop("beside nodes that do not", [] {
    Scenario scenario = any_dozer_scenario(pick(3, 12));
    scenario.stimuli[pick(0, 12)] = {Stimulus::for_variables(2), Stimulus::for_rule(1, 1),
                                     Stimulus::for_nodes({pick(0, 5), pick(0, 5)}, 2)};
    check_equivalence(scenario);
  });
  rc::prop("in the quiet SAT network", [] {
    ModelOptions options;
    options.system = "sat-quiet";
    options.params["repeat"] = one_of<double>({0, 0, 1, 3});
    const Cnf cnf = generate_formula(pick(5, 14), pick(3, 8), pick(1, 5), false, pick(0, 1000));
    Scenario scenario = scenario_of(cnf, one_of<std::uint32_t>({1, 4, 16, 1000}), options);
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference under disturbed clocks") {
  const auto check_disturbed = [](Scenario scenario) {
    vary_the_model(scenario);
    disturb_the_oscillators(scenario);
    check_as_it_is(scenario);
  };
  rc::prop("that run on while their nodes sleep", [&] { check_disturbed(any_dozer_scenario(pick(3, 12))); });
  rc::prop("with events that are delivered early", [&] {
    check_disturbed(pick(0, 1) == 0 ? any_ledger_scenario(pick(3, 12)) : any_latch_scenario(pick(3, 12)));
  });
}

TEST_CASE("virtual equals reference under disturbed clocks on tiles of many rows") {
  ModelOptions options;
  options.system = GENERATE("sat", "sat-quiet");
  Scenario scenario = scenario_of(generate_formula(1000, 4.2, 3, false, 1), 700, options);
  scenario.oscillators = GENERATE(OscillatorOptions{.jitter = 0.3, .drift = 0.05},
                                  OscillatorOptions{.mismatch = Mismatch::kGaussian, .coupling = 0.3});
  const Harness harness(scenario);
  const History expected = harness.run({}, 0, 5);
  REQUIRE(expected.changes.size() > 300);
  const History begun = harness.run(even_layout(1, 2, scenario.placement.tiles), 0, 3);
  CHECK(difference(harness.run(even_layout(2, 1, scenario.placement.tiles), 3, 5, begun), expected).empty());
}

TEST_CASE("virtual equals reference on a network that outgrows the cache and has a hub") {
  Cnf cnf = generate_formula(5000, 4.2, 3, false, 1);
  for (Literal other = 2; other < 1200; ++other) cnf.clauses.push_row({other % 2 == 0 ? 1 : -1, other});
  ModelOptions options;
  options.system = GENERATE("sat", "sat-quiet");
  Scenario scenario = scenario_of(cnf, GENERATE(512U, 100'000U), options);
  scenario.noise = GENERATE(Noise{}, Noise{50'000, 0.1});
  const Harness harness(scenario);
  const History expected = harness.run({}, 0, 2);
  REQUIRE(expected.changes.size() > 500);
  CHECK(difference(harness.run(even_layout(1, 1, scenario.placement.tiles), 0, 2), expected).empty());
  CHECK(difference(harness.run(even_layout(2, 1, scenario.placement.tiles), 0, 2), expected).empty());
}

TEST_CASE("virtual equals reference on large networks whose fabric sees each event") {
  Cnf cnf = generate_formula(5000, 3, 3, false, 1);
  // More targets than a list's head can count in one word.
  for (Literal other = 2; other < 4300; ++other)
    cnf.clauses.push_row({other % 100 == 0 ? -1 : 1, other, -other - 1});
  Scenario scenario = scenario_of(cnf, 512);
  SECTION("with lossy links") {
    scenario.fabric.link.loss = 0.02;
  }
  SECTION("with queues") {
    scenario.fabric.link.rate_mhz = 20'000;
  }
  const Harness harness(scenario);
  const History expected = harness.run({}, 0, 2);
  REQUIRE(expected.changes.size() > 300);
  CHECK(difference(harness.run(even_layout(1, 1, scenario.placement.tiles), 0, 2), expected).empty());
  CHECK(difference(harness.run(even_layout(1, 2, scenario.placement.tiles), 0, 2), expected).empty());
}

TEST_CASE("virtual equals reference on a large strip of a lattice, which is mostly interior") {
  constexpr NodeId kWidth = 20;
  Graph graph;
  graph.vertices = 1000 * kWidth;
  for (NodeId vertex = 0; vertex + kWidth < graph.vertices; ++vertex)
    graph.edges.insert(graph.edges.end(), {{vertex, vertex + 1}, {vertex, vertex + kWidth}});
  ModelOptions options;
  options.problem["colors"] = 16;
  const Scenario scenario = scenario_of(graph, 1024, options);
  const Harness harness(scenario);
  const History expected = harness.run({}, 0, 3);
  REQUIRE(expected.changes.size() > 500);
  CHECK(difference(harness.run(even_layout(1, 1, scenario.placement.tiles), 0, 3), expected).empty());
  CHECK(difference(harness.run(even_layout(2, 1, scenario.placement.tiles), 0, 3), expected).empty());
}

}  // namespace oscillon::testing
