#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include "model/random.hpp"
#include "problems/coloring/check.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/coloring/quiet_rule.hpp"
#include "problems/coloring/quiet_wiring.hpp"
#include "problems/goals/best_keeper.hpp"
#include "problems/sat/generate.hpp"
#include "problems/sat/literals.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

std::vector<Value> drawn_values(NodeId variables, Value domain, std::uint64_t seed) {
  std::vector<Value> values(variables);
  for (NodeId variable = 0; variable < variables; ++variable)
    values[variable] = static_cast<Value>(uniform_below(subdraw(seed, variable + 1), domain));
  return values;
}

/// Those whose bit is set.
FixedValues some_of(std::span<const Value> values, std::uint32_t chosen) {
  std::vector<FixedValues::Entry> entries;
  for (NodeId variable = 0; variable < values.size(); ++variable) {
    if ((chosen >> variable & 1) != 0) entries.push_back({variable, values[variable]});
  }
  return FixedValues(entries);
}

}  // namespace

TEST_CASE("a formula without its fixed variables") {
  rc::prop("names none of them, and keeps its cost", [](std::uint64_t seed, std::uint32_t chosen) {
    const Problem formula = generate_formula(12, 8, 1 + seed % 4, false, seed);
    const std::vector<Value> values = drawn_values(12, 2, seed);
    const FixedValues fixed = some_of(values, chosen);
    const Problem open = sat_kind().without_fixed(formula, fixed);
    RC_ASSERT(sat_kind().check(open, values).value() == sat_kind().check(formula, values).value());
    for (const Literal literal : open.as<Cnf>().clauses.items)
      RC_ASSERT(!fixed.value_of(variable_of(literal)));
  });
}

TEST_CASE("a quiet vertex") {
  rc::prop(
      "counts what each neighbour last said, however often", [](std::uint64_t seed, std::uint32_t chosen) {
        constexpr NodeId kVertices = 20;
        const QuietVertex rule{{}, static_cast<std::uint32_t>(1 + seed % 9)};
        const Graph graph = generate_graph(kVertices, 7, false, seed);
        const std::vector<Value> last = drawn_values(kVertices, rule.colors, seed);
        const FixedValues fixed = some_of(last, chosen);
        const Network network = wire_quiet_coloring(graph, rule.colors, fixed);
        std::vector<std::vector<Word>> memories(kVertices);
        for (NodeId vertex = 0; vertex < kVertices; ++vertex) {
          memories[vertex].resize(QuietVertex::Node::words_for(rule.cell_count(network.settings[vertex])));
          QuietVertex::configure(QuietVertex::Node(memories[vertex].data()), network.settings[vertex]);
        }
        for (const std::vector<Value>& said : {drawn_values(kVertices, rule.colors, ~seed), last, last}) {
          for (NodeId vertex = 0; vertex < kVertices; ++vertex) {
            for (const auto [node, port] : network.lists[vertex])
              rule.absorb(QuietVertex::Node(memories[node].data()),
                          port ^ QuietVertex::route(said[vertex] + 1).code);
          }
        }
        const Jagged<NodeId> neighbours = neighbours_of(graph);
        for (NodeId vertex = 0; vertex < kVertices; ++vertex) {
          std::vector<std::uint32_t> expected(rule.colors);
          for (const NodeId other : neighbours[vertex]) {
            if (!fixed.value_of(vertex))
              expected[last[other]] += fixed.value_of(other) ? QuietVertex::kFixedWeight : 1;
          }
          const QuietVertex::Node node(memories[vertex].data());
          RC_ASSERT(std::vector(&node[0], &node[rule.colors]) == expected);
        }
      });
}

TEST_CASE("a quiet vertex that cannot escape a clash takes a worse colour about one time in ten") {
  const QuietVertex rule{{}, 3};
  const std::uint32_t excess = GENERATE(1U, 4U, 60U);
  std::vector<Word> memory(QuietVertex::Node::words_for(rule.colors));
  const QuietVertex::Node node(memory.data());
  rule.start(node, 0, 1);
  node[0] = 2;
  node[1] = node[2] = 2 + excess;
  int worse = 0;
  for (int draw = 0; draw < 10'000; ++draw) {
    rule.draw_color(node);
    worse += node->color != 0 ? 1 : 0;
  }
  // The steps balance at 966, and at a little less where the noise meets its upper limit.
  CHECK(worse == Approx(950).margin(50));
}

TEST_CASE("a BestKeeper") {
  rc::prop("has the values as they were last kept", [](const std::vector<std::uint8_t>& steps) {
    std::vector<Value> now(5);
    std::vector<Value> kept = now;
    BestKeeper keeper(now);
    for (const std::uint8_t step : steps) {
      ++now[step % 5];
      keeper.note_change(step % 5);
      if (step % 7 == 0) keeper.keep(kept = now);
      RC_ASSERT(keeper.values() == kept);
    }
  });
}

}  // namespace oscillon
