#include "tests/actors/random_scenarios.hpp"

#include <bit>
#include <utility>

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

/// Holds what each source last said, and counts votes that it reads on some ticks only. It tells its own mind
/// on one outlet with a code, or on two, and votes on a list that others share.
struct Voter : RuleDefaults {
  enum Outlet { kMind, kOtherMind, kVote };
  static constexpr Port kVoteOutput = 4;
  static constexpr Port kHighPort = 1U << 27;
  /// A source's latch is one of its own two inputs, from 4 on.
  static constexpr Port latch_of(NodeId source) { return 2 * (source + 2); }

  struct State {
    Word hash;
    Word mind;
    Word held;
    std::array<Word, 2> votes;
  };
  using Node = Memory<State>;

  static Value value(Node node) { return node->hash; }
  static void start(Node node, Value /*value*/, std::uint64_t random) {
    node->hash = static_cast<Word>(random);
  }
  static Port announcement(Node node) { return 1 + node->mind; }
  static Route route(Port output) {
    if (output < 3) return {kMind, static_cast<std::uint16_t>(output - 1)};
    return {output == 3 ? kOtherMind : kVote, static_cast<std::uint16_t>(output == kVoteOutput + 1 ? 1 : 0)};
  }

  static constexpr bool kMayHearTwice = true;
  /// The high ones need two words in a list.
  static bool is_counter(Port port) { return port < 4 || port >= kHighPort; }
  static bool is_latch(Port port) { return !is_counter(port); }
  static bool ignores_counters(Node node) { return (node->hash + std::popcount(node->held)) % 3 != 0; }

  static void absorb(Node node, Port port) {
    if (witness != nullptr) ++witness->absorbed;
    if (is_counter(port)) {
      ++node->votes[port % 2];
    } else {
      const Word bit = 1U << (port / 2 - 2);
      node->held = port % 2 == 1 ? node->held | bit : node->held & ~bit;
    }
  }
  static void tick(Node node, auto& out) {
    const Word votes = ignores_counters(node) ? 0 : node->votes[0] + 100 * node->votes[1];
    const std::uint64_t chance = scramble(std::uint64_t{node->hash + votes} << 32 | node->held);
    node->hash = static_cast<Word>(chance);
    node->votes = {};
    if (chance >> 32 & 1) out.emit(kVoteOutput + ((chance >> 33) % 8 == 0 ? 1 : 0));
    for (unsigned turn = 0; turn < 1 + (chance >> 40) % 8 / 7; ++turn) {
      if ((chance >> (44 + 4 * turn)) % 4 == 0) node->mind = (node->mind + 1) % 3;
      out.emit(1 + node->mind);
    }
  }
};

/// Replies to an input, once for each tick, with a vote and a change of mind.
struct Heckler : RuleDefaults {
  struct State {
    Word mind;
    Word may_reply;
  };
  using Node = Memory<State>;

  static Route route(Port output) { return Voter::route(output); }
  static void tick(Node node, auto& out) {
    node->may_reply = 1;
    out.emit(1 + node->mind);
  }
  static void receive(Node node, Port /*port*/, auto& out) {
    if (std::exchange(node->may_reply, 0) == 0) return;
    node->mind ^= 1;
    out.emit(Voter::kVoteOutput);
    out.emit(1 + node->mind);
  }
};

/// A Ledger whose sources are told apart by their distance, and that has a second outlet.
struct Neighbour : Ledger {
  static constexpr NodeId kReach = 2;

  static std::size_t cell_count(Settings /*settings*/) { return 2 * kReach + 2; }
  static void configure(Node node, Settings settings) { node[2 * kReach + 1] = settings[0]; }
  static Route route(Port output) { return {(output - 1) / 2, static_cast<std::uint16_t>((output - 1) % 2)}; }
  static void tick(Node node, auto& out) {
    if (witness != nullptr) witness->ticks.push_back(node[2 * kReach + 1]);
    for (NodeId source = 0; source <= 2 * kReach; ++source) node->sum = node->sum * 31 + node[source] + 1;
    out.emit(node->sum / 7 % 5);
  }
};

template <class... Rules>
Scenario scenario_with() {
  Scenario scenario;
  auto rules = std::make_unique<RuleSet<Rules...>>(Rules{}...);
  scenario.program.make_kernel = kernel_for(*rules);
  scenario.program.rules = std::move(rules);
  return scenario;
}

void finish(Scenario& scenario, std::uint32_t tile_size) {
  scenario.network.variables = scenario.network.size();
  scenario.start.resize(scenario.network.size());
  scenario.placement = fill_tiles(scenario.network.size(), tile_size);
}

/// Lists that mix active and passive nodes, and memories too large for a node's head to tell their size.
template <class... Rules>
Scenario any_mixed_scenario(NodeId nodes) {
  Scenario scenario = scenario_with<Rules...>();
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
  finish(scenario, pick(1, nodes));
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

Scenario any_voter_scenario(NodeId nodes) {
  Scenario scenario = scenario_with<Voter, Heckler>();
  Network& network = scenario.network;
  constexpr ListId kBallots = 3;
  const Port vote = one_of<Port>({2, 2, Voter::kHighPort});
  std::vector<bool> heckles;
  for (NodeId node = 0; node < nodes; ++node) {
    heckles.push_back(pick(0, 5) == 0);
    network.outlets.items.insert(network.outlets.items.end(),
                                 {2 * node, 2 * node + 1, 2 * nodes + pick(0, kBallots - 1)});
    network.end_node(heckles.back() ? 1 : 0);
  }
  const auto is_chosen = [&](NodeId target) { return pick(0, heckles[target] ? 12 : 2) == 0; };
  for (ListId list = 0; list < 2 * nodes + kBallots; ++list) {
    for (NodeId target = 0; target < nodes; ++target) {
      if (!is_chosen(target)) continue;
      const bool is_ballot = list >= 2 * nodes;
      network.lists.items.push_back({target, is_ballot ? vote : Voter::latch_of(list / 2) + pick(0, 1)});
      if (is_ballot && pick(0, 3) == 0) network.lists.items.push_back({target, 3});
    }
    network.lists.end_row();
  }
  finish(scenario, pick(1, nodes));
  return scenario;
}

Scenario any_row_scenario(NodeId nodes) {
  Scenario scenario = scenario_with<Neighbour>();
  Network& network = scenario.network;
  const std::uint32_t sparseness = pick(1, 4);
  for (NodeId node = 0; node < nodes; ++node) {
    for (int outlet = 0; outlet < 2; ++outlet) {
      network.outlets.items.push_back(network.lists.size());
      for (NodeId distance = 0; distance <= 2 * Neighbour::kReach; ++distance) {
        const NodeId target = node + distance - Neighbour::kReach;
        if (target < nodes && pick(0, sparseness) == 0)
          network.lists.items.push_back({target, 2 * (distance + 1)});
      }
      network.lists.end_row();
    }
    network.end_node(0, {node});
  }
  finish(scenario, pick(16, 30));
  return scenario;
}

void check_as_it_is(const Scenario& scenario, Cycle least_cycles) {
  const Harness harness(scenario);
  const TileId tiles = scenario.placement.tiles;
  const Cycle cycles = least_cycles + pick(0, 10);
  const History expected = harness.run({}, 0, cycles);
  const EventCounts& counts = expected.counts;
  RC_ASSERT(counts.sent == counts.delivered + counts.dropped + counts.in_flight);
  RC_ASSERT(difference(harness.run(even_layout(1, 1, tiles), 0, cycles), expected).empty());

  const Cycle pause = pick(1, static_cast<std::uint32_t>(cycles) - 1);
  const History first_part = harness.run(any_layout(tiles), 0, pause);
  RC_ASSERT(difference(harness.run(any_layout(tiles), pause, cycles, first_part), expected).empty());
  RC_ASSERT(difference(harness.run({}, pause, cycles, first_part), expected).empty());
}

void check_equivalence(Scenario& scenario) {
  vary_the_model(scenario);
  vary_the_machine(scenario);
  check_as_it_is(scenario);
}

}  // namespace oscillon::testing
