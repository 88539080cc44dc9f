#include <catch2/catch.hpp>

#include "tests/actors/harness.hpp"

// The model's order, against runs worked out on paper.

namespace oscillon::testing {
namespace {

enum Type : std::uint32_t { kSource, kRelay, kLatch };

TableNetwork network_of(const std::vector<std::pair<Type, double>>& types_and_phases,
                        std::vector<Connection> connections) {
  TableNetwork network{{{"source", 1, {1}, {1}},
                        {"relay", 1, {1, 1}, {0, 1}},
                        {"latch", 2, {1, 2, 1, 1, 2, 2}, {1, 2, 0, 0, 0, 0}}},
                       {},
                       std::move(connections)};
  for (const auto& [type, phase] : types_and_phases) network.nodes.push_back({"node", type, 1, 1.0, phase});
  return network;
}

using Emission = std::tuple<Time, NodeId, Port>;

std::vector<Emission> emissions_of(const History& history) {
  std::vector<Emission> emissions;
  emissions.reserve(history.emissions.size());
  for (const Record& record : history.emissions)
    emissions.emplace_back(record.step.time, record.node, record.what);
  return emissions;
}

Layout each_engine(TileId tiles) {
  const auto [ranks, threads] =
      GENERATE(std::pair(0U, 0U), std::pair(1U, 1U), std::pair(1U, 2U), std::pair(3U, 1U));
  return ranks == 0 ? Layout{} : even_layout(ranks, threads, tiles);
}

}  // namespace

TEST_CASE("a cascade goes first in, first out, before the next step") {
  const Scenario scenario =
      scenario_of(network_of({{kSource, 0}, {kSource, 0}, {kRelay, 0}, {kRelay, 0}, {kRelay, 0}},
                             {{0, 1, 3, 1}, {0, 1, 4, 1}, {3, 1, 2, 1}}),
                  8);
  CHECK(emissions_of(Harness(scenario).run(each_engine(1), 0, 1)) ==
        std::vector<Emission>{{0, 0, 1}, {0, 3, 1}, {0, 4, 1}, {0, 2, 1}, {0, 1, 1}});
}

TEST_CASE("arrivals come before a tick of the same picosecond, and in order of source") {
  // Both events take 10 ns, and reach the latch as it ticks. The higher source has the last word.
  const Port last = GENERATE(1U, 2U);
  const Scenario scenario = scenario_of(
      network_of({{kLatch, 0.02}, {kSource, 0}, {kSource, 0}}, {{1, 1, 0, 3 - last}, {2, 1, 0, last}}), 1);
  CHECK(emissions_of(Harness(scenario).run(each_engine(3), 0, 1)) ==
        std::vector<Emission>{{0, 1, 1}, {0, 2, 1}, {10'000, 0, last}});
}

TEST_CASE("a run of N cycles leaves what arrives at N in flight") {
  const Scenario scenario = scenario_of(network_of({{kSource, 0.98}, {kRelay, 0}}, {{0, 1, 1, 1}}), 1);
  const History history = Harness(scenario).run(each_engine(2), 0, 3);
  CHECK(history.counts == EventCounts{.emitted = 5, .sent = 3, .delivered = 2, .dropped = 0, .in_flight = 1});
}

TEST_CASE("an event crosses to a rank once, whatever its targets there") {
  const Scenario scenario = scenario_of(
      network_of({{kSource, 0}, {kRelay, 0}, {kRelay, 0}, {kRelay, 0}}, {{0, 1, 2, 1}, {0, 1, 3, 1}}), 1);
  const History history = Harness(scenario).run(even_layout(2, 1, 4), 0, 10);
  CHECK(history.counts.delivered == 20);
  CHECK(history.cross_rank_events == 10);
}

TEST_CASE("every layout finds the same runaway") {
  std::vector<Connection> connections{{0, 1, 1, 1}};
  for (NodeId source = 1; source < 4; ++source) {
    for (NodeId target = 1; target < 4; ++target) connections.push_back({source, 1, target, 1});
  }
  std::erase_if(connections,
                [](const Connection& connection) { return connection.source == connection.target; });
  std::vector<std::pair<Type, double>> nodes(20, {kRelay, 0});
  nodes.front().first = kSource;
  Scenario scenario = scenario_of(network_of(nodes, connections), GENERATE(1U, 4U));
  // Idle tiles behind a link of 500 cycles shrink the budget, which keeps this quick.
  scenario.fabric.levels = {{}, {250'000'000, 0.0}};
  const Harness harness(scenario);
  const History expected = harness.run({}, 0, 1);
  REQUIRE(expected.runaway);
  CHECK(expected.runaway->node != 0);
  CHECK(difference(harness.run(even_layout(2, 2, scenario.placement.tiles), 0, 1), expected).empty());
}

}  // namespace oscillon::testing
