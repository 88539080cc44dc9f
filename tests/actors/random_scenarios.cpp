#include "tests/actors/random_scenarios.hpp"

#include "actors/virtual/kernel_for.hpp"
#include "tests/actors/generators.hpp"

namespace oscillon::testing {
namespace {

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
Scenario any_mixed_scenario(NodeId nodes) {
  Scenario scenario;
  auto rules = std::make_unique<RuleSet<Rules...>>(Rules{}...);
  scenario.program.make_kernel = kernel_for(*rules);
  scenario.program.rules = std::move(rules);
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

Scenario any_ledger_scenario(NodeId nodes) {
  return any_mixed_scenario<Gossip, Ledger>(nodes);
}

Scenario any_latch_scenario(NodeId nodes) {
  return any_mixed_scenario<Gossip, Latch, Latch>(nodes);
}

Scenario any_dozer_scenario(NodeId nodes) {
  return any_mixed_scenario<Dozer, Dozer, Gossip, Ledger>(nodes);
}

}  // namespace oscillon::testing
