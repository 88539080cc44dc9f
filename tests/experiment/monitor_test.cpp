#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include "experiment/judge/goal.hpp"
#include "experiment/judge/monitor.hpp"
#include "problems/coloring/generate.hpp"

namespace oscillon {
namespace {

Record change(Time time, NodeId node, Value value, StepKind kind = StepKind::kTick) {
  return {{time, kind, node, 0, 0}, node, value};
}

Monitor monitor_of(const Problem& problem, const std::vector<Value>& values) {
  return {make_objective(problem),
          {.values = values, .best_cost = check_values(problem, values).value_or(0)}};
}

void check_against_recount(const Problem& problem, NodeId variables, Value domain) {
  std::vector<Value> values(variables);
  Monitor monitor = monitor_of(problem, values);
  for (Time time = 0; time < 40; ++time) {
    const NodeId node = *rc::gen::inRange(0U, variables);
    values[node] = (values[node] + *rc::gen::inRange(1U, domain)) % domain;
    monitor.follow(std::vector{change(time, node, values[node])});
    RC_ASSERT(monitor.score().cost == check_values(problem, values).value_or(-1));
  }
}

}  // namespace

TEST_CASE("the monitor's cost is always the checker's") {
  rc::prop("for formulas with repeats, tautologies and empty clauses", [] {
    Cnf cnf{4, {}};
    const auto clause = rc::gen::resize(
        4, rc::gen::container<std::vector<Literal>>(rc::gen::element(1, 2, 3, 4, -1, -2, -3, -4)));
    for (const auto& literals : *rc::gen::container<std::vector<std::vector<Literal>>>(clause))
      cnf.clauses.push_row(literals);
    check_against_recount(cnf, 4, 2);
  });
  rc::prop("for graphs",
           [](std::uint8_t seed) { check_against_recount(generate_graph(12, 4, false, seed), 12, 3); });
}

TEST_CASE("a solution counts only at the end of a picosecond, and the score stays as it was then") {
  const Problem edge = Graph{2, {{0, 1}}};
  Monitor monitor = monitor_of(edge, {0, 0});
  monitor.follow(std::vector{change(5, 0, 1), change(5, 1, 1)});
  CHECK_FALSE(monitor.first_solution());
  CHECK(monitor.score().best_cost == 1);

  monitor.follow(std::vector{change(8, 0, 0, StepKind::kStimulus), change(9, 1, 0)});
  REQUIRE(monitor.first_solution());
  CHECK(monitor.first_solution()->time == 8);
  CHECK(monitor.first_solution()->score.values == std::vector<Value>{0, 1});
  CHECK(monitor.first_solution()->score.flips == 3);
  CHECK(monitor.score().cost == 1);
  CHECK(monitor.score().flips_since_restart == 3);
}

TEST_CASE("the digest depends on each change's time, node and value, but not on their order") {
  const Problem loners = Graph{2, {}};
  const auto digest_after = [&](const std::vector<Record>& changes) {
    Monitor monitor = monitor_of(loners, {0, 0});
    monitor.follow(changes);
    return monitor.score().digest;
  };
  const std::uint64_t digest = digest_after({change(5, 0, 1), change(5, 1, 2)});
  CHECK(digest_after({change(5, 1, 2), change(5, 0, 1)}) == digest);
  CHECK(digest_after({change(5, 0, 2), change(5, 1, 1)}) != digest);
  CHECK(digest_after({change(4, 0, 1), change(6, 1, 2)}) != digest);
}

}  // namespace oscillon
