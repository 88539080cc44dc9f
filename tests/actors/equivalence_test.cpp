#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <random>

#include "actors/virtual/kernel/kernel.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/sat/generate.hpp"
#include "tests/actors/harness.hpp"

namespace oscillon::testing {
namespace {

std::uint32_t pick(std::uint32_t least, std::uint32_t most) {
  return *rc::gen::resize(100, rc::gen::inRange(least, most + 1));
}

template <class T>
T one_of(std::vector<T> choices) {
  return *rc::gen::elementOf(std::move(choices));
}

/// Half of them have queues, which range from idle to hopelessly overloaded.
FabricSpec any_fabric(Time cycle) {
  FabricSpec fabric;
  fabric.topology =
      one_of<Topology>({Topology::kTree, Topology::kTree, Topology::kMesh, Topology::kTorus, Topology::kBus});
  fabric.arity = pick(2, 5);
  fabric.width = one_of<std::uint32_t>({0, 0, 1, 5});
  fabric.multicast = one_of<Multicast>({Multicast::kTable, Multicast::kSource, Multicast::kFlood});
  fabric.drops_when_full = pick(0, 1) == 0;
  fabric.routes_local = pick(0, 3) == 0;
  fabric.link = {one_of<Time>({1, 2, 1 + cycle / 100, 1 + cycle / 100, cycle / 2}),
                 one_of<double>({0, 0, 0, 0.1})};
  if (pick(0, 2) == 0) fabric.levels = {{}, {pick(1, 30), 0.0}};
  if (pick(0, 1) == 0) return fabric;
  const auto any_rate = [&] {
    return 1e6 / static_cast<double>(one_of<Time>({1, 1 + cycle / 50, cycle / 6, 2 * cycle}));
  };
  fabric.link.rate_mhz = pick(0, 3) == 0 ? 0 : any_rate();
  fabric.link.buffer = one_of<std::uint32_t>({1, 2, 16});
  fabric.levels.resize(2);
  fabric.levels[pick(0, 1)].rate_mhz = any_rate();
  return fabric;
}

/// Cycles of a few picoseconds make ties in time the rule instead of the exception.
void vary_the_model(Scenario& scenario) {
  const Time cycle = one_of<Time>({12, 40, 1000, 500'000, 6'000'000'000});
  scenario.seed = pick(0, 1000);
  scenario.oscillators = {cycle, one_of<double>({0, 0.1, 0.1, 0.6}),
                          pick(0, 3) == 0 ? TickMode::kPoisson : TickMode::kPeriodic};
  scenario.noise = {one_of<Time>({0, 0, 0, 1, cycle / 10, 3 * cycle}), one_of<double>({0, 0, 0, 0.2})};
  scenario.fabric = any_fabric(cycle);
  scenario.logs_packets = pick(0, 3) == 0;
  std::shuffle(scenario.placement.tile_of.begin(), scenario.placement.tile_of.end(),
               std::mt19937(pick(0, 1000)));
}

Layout any_layout(TileId tiles) {
  return even_layout(pick(1, 3), pick(1, 2), tiles);
}

/// The virtual engine must do as the reference does, also when either goes on from the other's state.
void check_equivalence(Scenario& scenario) {
  vary_the_model(scenario);
  const Harness harness(scenario);
  const TileId tiles = scenario.placement.tiles;
  const Cycle cycles = pick(2, 12);
  const History expected = harness.run({}, 0, cycles);
  const EventCounts& counts = expected.counts;
  RC_ASSERT(counts.sent == counts.delivered + counts.dropped + counts.in_flight);
  RC_ASSERT(difference(harness.run(even_layout(1, 1, tiles), 0, cycles), expected).empty());

  const Cycle pause = pick(1, static_cast<std::uint32_t>(cycles) - 1);
  const History first_part = harness.run(any_layout(tiles), 0, pause);
  RC_ASSERT(difference(harness.run(any_layout(tiles), pause, cycles, first_part), expected).empty());
  RC_ASSERT(difference(harness.run({}, pause, cycles, first_part), expected).empty());
}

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

/// Remembers the order of all that it hears, and passes some of it on twice.
struct Gossip : RuleDefaults {
  struct State {
    Word hash;
    Word replies_left;
  };
  using Node = Memory<State>;

  static Value value(Node node) { return node->hash; }
  static Route route(Port output) { return {0, static_cast<std::uint16_t>(output - 1)}; }
  static void tick(Node node, auto& out) {
    node->replies_left = 2;
    out.emit(1 + node->hash % 2);
  }
  static void receive(Node node, Port port, auto& out) {
    node->hash = node->hash * 31 + port;
    if (node->replies_left == 0) return;
    --node->replies_left;
    out.emit(1 + node->hash % 2);
    out.emit(node->hash % 3);
  }
};

/// Keeps the order in which each source's events came, but not that between sources.
struct Ledger : RuleDefaults {
  struct State {
    Word sum;
  };
  using Node = Memory<State>;

  static std::size_t cell_count(Settings settings) { return settings[0]; }
  static Value value(Node node) { return node->sum; }
  static Route route(Port output) { return Gossip::route(output); }
  static void absorb(Node node, Port port) { node[port / 2 - 1] = node[port / 2 - 1] * 31 + port; }
  static void tick(Node node, auto& out) {
    node->sum = node->sum * 31 + node[0] + node[1] + node[2];
    out.emit(1 + node->sum % 2);
  }
};

/// Keeps only the last event from each source.
struct Latch : Ledger {
  static constexpr bool kMayHearTwice = true;
  static void absorb(Node node, Port port) { node[port / 2 - 1] = port; }
};

/// Ticks only while it has something to pass on, and is slow enough that its tick can be far off.
struct Dozer : Gossip {
  static bool is_idle(Node node) { return node->replies_left == 0; }
  static Rhythm rhythm(Settings settings, Rhythm drawn) {
    return settings[0] == 300 ? Rhythm{0.2, drawn.phase} : Rhythm{1, settings[0] == 254 ? 0.5 : 0.0};
  }
  static void start(Node node, Value /*value*/, std::uint64_t random) { node->replies_left = random % 2; }
  static void tick(Node node, auto& out) {
    if (is_idle(node)) return;
    --node->replies_left;
    node->hash += 1;
    out.emit(1 + node->hash % 2);
  }
  static void receive(Node node, Port port, auto& /*out*/) {
    node->hash = node->hash * 31 + port;
    node->replies_left = node->hash % 3;
  }
};

/// Lists that mix active and passive nodes, and memories too large for a node's head to tell their size.
template <class... Rules>
Scenario any_mixed_scenario() {
  Scenario scenario;
  auto rules = std::make_unique<RuleSet<Rules...>>(Rules{}...);
  scenario.program.make_shard = kernel_for(*rules);
  scenario.program.rules = std::move(rules);
  const NodeId nodes = pick(3, 12);
  Network& network = scenario.network;
  for (NodeId node = 0; node < nodes; ++node) {
    network.outlets.items.push_back(node);
    network.end_node(static_cast<RuleIndex>(pick(0, sizeof...(Rules) - 1)),
                     {one_of<Word>({nodes, 254, 300})});
    for (NodeId target = 0; target < nodes; ++target) {
      if (pick(0, 3) == 0) network.lists.items.push_back({target, 2 * (node + 1)});
    }
    network.lists.end_row();
  }
  network.variables = nodes;
  scenario.start.resize(nodes);
  scenario.placement = fill_tiles(nodes, pick(1, nodes));
  return scenario;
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
    Scenario scenario = any_mixed_scenario<Gossip, Ledger>();
    check_equivalence(scenario);
  });
  rc::prop("with latches, whose early events can be overtaken", [] {
    Scenario scenario = any_mixed_scenario<Gossip, Latch, Latch>();
    check_equivalence(scenario);
  });
}

TEST_CASE("virtual equals reference where nodes sleep") {
  // Equal phases and cycles of a few picoseconds wake nodes at the instant of their own ticks, from both
  // sides.
  rc::prop("beside nodes that do not", [] {
    Scenario scenario = any_mixed_scenario<Dozer, Dozer, Gossip, Ledger>();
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

}  // namespace oscillon::testing
