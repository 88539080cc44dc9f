#include <catch2/catch.hpp>

#include <atomic>

#include "actors/virtual/kernel_for.hpp"
#include "tests/actors/harness.hpp"

// An outlet counts its events in the bits that the place of its list leaves free. Many idle lists leave few.

namespace oscillon::testing {
namespace {

constexpr ListId kIdleLists = 1U << 18;
constexpr Word kBurst = 2000;
/// Spills are collected every eight cycles, and for the tally. This leaves some for each.
constexpr Cycle kCycles = 10;
constexpr NodeId kNodes = 6;

/// Emits a burst on both its ports at each tick.
struct Crier : RuleDefaults {
  struct State {
    Word burst;
    Word heard;
  };
  using Node = Memory<State>;

  static void configure(Node node, Settings settings) { node->burst = settings[0]; }
  static Rhythm rhythm(Settings /*settings*/, Rhythm drawn) { return {1, drawn.phase}; }
  static void absorb(Node node, Port /*port*/) { ++node->heard; }
  static void tick(Node node, auto& out) {
    for (Word event = 0; event < 2 * node->burst; ++event) out.emit(1 + event % 2);
  }
};

struct SleepyCrier : Crier {
  static bool is_idle(Node node) { return node->burst == 0; }
};

/// A node on each tile. The first and the last cry to their neighbour alone, which makes a shortcut where
/// nodes sleep, and to a list that spans the tiles.
template <class Rule>
Scenario criers() {
  Scenario scenario;
  auto rules = std::make_unique<RuleSet<Rule>>(Rule{});
  scenario.program.make_kernel = kernel_for(*rules);
  scenario.program.rules = std::move(rules);
  Network& network = scenario.network;
  network.lists.push_row({{1, 1}});
  network.lists.push_row({{kNodes - 2, 1}});
  network.lists.push_row({{1, 2}, {kNodes - 2, 2}});
  for (ListId idle = 0; idle < kIdleLists; ++idle) network.lists.end_row();
  for (NodeId node = 0; node < kNodes; ++node) {
    const bool cries = node == 0 || node == kNodes - 1;
    if (cries) network.outlets.items.push_back(node == 0 ? 0 : 1);
    for (ListId list = 2; cries && list < network.lists.size(); ++list) network.outlets.items.push_back(list);
    network.end_node(0, {cries ? kBurst : 0});
  }
  scenario.placement = fill_tiles(kNodes, 1);
  scenario.fabric.arity = 2;
  return scenario;
}

void check_overflow(Scenario scenario) {
  std::atomic<unsigned> narrow_workers = 0;
  scenario.program.make_kernel = [&, make_kernel = scenario.program.make_kernel](ShardState& state) {
    const bool overflows_twice = (kCycles * kBurst * state.tables.count_unit >> 32) >= 2;
    if (overflows_twice) ++narrow_workers;
    return make_kernel(state);
  };
  const Harness harness(scenario);
  const History expected = harness.run({}, 0, kCycles);
  REQUIRE(expected.counts.emitted == 4 * kCycles * kBurst);
  // The middle one of three ranks has nothing to spill, but must take part.
  for (const auto& [ranks, threads] : {std::pair(1U, 1U), std::pair(1U, 2U), std::pair(3U, 1U)}) {
    CAPTURE(ranks, threads);
    CHECK(difference(harness.run(even_layout(ranks, threads, kNodes), 0, kCycles), expected).empty());
    CHECK(narrow_workers.exchange(0) == std::min(ranks * threads, 2U));
  }
}

}  // namespace

TEST_CASE("the fabric's tally outlasts the outlets' counters") {
  SECTION("on a tree") {
    check_overflow(criers<Crier>());
  }
  SECTION("with shortcuts") {
    check_overflow(criers<SleepyCrier>());
  }
  SECTION("where a lossy tree counts the events that it spares") {
    Scenario scenario = criers<Crier>();
    scenario.fabric.link.loss = 0.001;
    check_overflow(std::move(scenario));
  }
}

}  // namespace oscillon::testing
