#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <map>

#include "problems/coloring/generate.hpp"
#include "problems/goals/cost_goal.hpp"
#include "problems/sat/cnf.hpp"
#include "tests/problems/changes.hpp"
#include "tests/support/weighted_cut.hpp"

namespace oscillon::testing {
namespace {

struct Case {
  Problem problem;
  NodeId variables;
  Value domain;
};

/// Formulas have repeats, tautologies and empty clauses.
Case any_case() {
  const auto seed = *rc::gen::arbitrary<std::uint8_t>();
  if (seed % 3 == 0) return {generate_graph(12, 4, false, seed), 12, 3};
  if (seed % 3 == 1) return {{kWeightedCut, generate_graph(40, 4, false, seed)}, 40, 2};
  Cnf cnf{4, {}};
  const auto clause = rc::gen::resize(
      4, rc::gen::container<std::vector<Literal>>(rc::gen::element(1, 2, 3, 4, -1, -2, -3, -4)));
  for (const auto& literals : *rc::gen::container<std::vector<std::vector<Literal>>>(clause))
    cnf.clauses.push_row(literals);
  return {cnf, 4, 2};
}

template <class T>
T any_in(T least, T most) {
  return *rc::gen::resize(100, rc::gen::inRange<T>(least, most + 1));
}

/// Goes through drawn changes the plain way: the whole cost at the end of every picosecond.
struct BruteForce {
  Case drawn;
  std::vector<Value> values = std::vector<Value>(drawn.variables);
  Time time = 0;
  Goal::Best best{cost(), values, 0};

  [[nodiscard]] std::int64_t cost() const {
    return drawn.problem.kind().check(drawn.problem, values).value();
  }

  Changes any_batch() {
    Changes changes;
    for (int picoseconds = any_in(0, 4); picoseconds > 0; --picoseconds) {
      ++time;
      for (int together = any_in(1, 3); together > 0; --together) {
        const NodeId node = any_in(0U, drawn.variables - 1);
        values[node] = (values[node] + any_in(1U, drawn.domain - 1)) % drawn.domain;
        changes.push_back(change(time, node, values[node]));
      }
      if (cost() < best.cost) best = {cost(), values, time};
    }
    return changes;
  }
};

const Problem kEdge = Graph{2, {{0, 1}}};

}  // namespace

TEST_CASE("a cost goal agrees with a recount") {
  rc::prop("on the cost, the best cost, its time and its values, also when it goes on from its standing", [] {
    BruteForce plain{any_case()};
    GoalSetup setup = setup_at(plain.drawn.problem, plain.values);
    setup.keep_going = true;
    auto goal = std::make_unique<CostGoal>(setup);
    for (int batch = 0; batch < 15; ++batch) {
      goal->follow(plain.any_batch());
      RC_ASSERT(goal->score().cost == plain.cost());
      RC_ASSERT(goal->best()->cost == plain.best.cost);
      RC_ASSERT(goal->best()->time == plain.best.time);
      RC_ASSERT(goal->best()->values == plain.best.values);
      if (any_in(0, 4) != 0) continue;
      setup.standing = goal->standing();
      setup.time = plain.time + 1;
      goal = std::make_unique<CostGoal>(setup);
    }
  });
}

TEST_CASE("workers can share out a cost") {
  rc::prop("since the shares' costs and rises add up to the whole", [] {
    BruteForce plain{any_case()};
    const Problem& problem = plain.drawn.problem;
    const Score start{plain.values};
    CostGoal whole(setup_at(problem, start.values));
    const Changes changes = plain.any_batch();
    whole.follow(changes);

    std::vector<std::int64_t> sums(changes.size());
    const std::uint32_t workers = any_in(1U, 7U);
    for (std::uint32_t worker = 0; worker < workers; ++worker) {
      Ledger ledger(start);
      const auto cost = AssignmentKind::of(problem).cost(problem, {worker, workers});
      std::int64_t own = cost->reset(start.values);
      std::vector<std::int64_t> rises;
      replay_changes(changes, ledger, *cost, rises);
      for (std::size_t index = 0; index < rises.size(); ++index) sums[index] += own += rises[index];
    }
    RC_ASSERT(std::ranges::equal(sums, whole.costs()));
  });
}

TEST_CASE("a solution counts only at the end of a picosecond, and the answer stays as it was then") {
  CostGoal goal(setup_at(kEdge, {0, 0}));
  goal.follow(Changes{change(5, 0, 1), change(5, 1, 1)});
  CHECK_FALSE(goal.is_settled());
  CHECK(goal.answer().status == Status::kUnknown);
  CHECK(goal.score().best_cost == 1);

  goal.follow(Changes{change(8, 0, 0, StepKind::kStimulus), change(9, 1, 0)});
  REQUIRE(goal.is_settled());
  const Answer answer = goal.answer();
  CHECK(answer.status == Status::kSolved);
  CHECK(answer.time == 8);
  CHECK(answer.values == std::vector<Value>{0, 1});
  CHECK(answer.flips == 3);
  CHECK(answer.digest == digest_of(5, 0, 1) + digest_of(5, 1, 1) + digest_of(8, 0, 0));
  CHECK(goal.score().cost == 1);
  CHECK(goal.score().flips_since_restart == 3);
}

TEST_CASE("a weighted cost is settled by its target") {
  const Problem cut(kWeightedCut, Graph{4, {{0, 2}, {0, 3}}});
  GoalSetup setup = setup_at(cut, {0, 0, 0, 0});
  setup.options["target"] = 2;
  CostGoal goal(setup);
  goal.follow(Changes{change(1, 2, 1)});
  CHECK_FALSE(goal.is_settled());
  goal.follow(Changes{change(2, 3, 1), change(3, 0, 1)});
  CHECK(goal.answer().time == 2);
  CHECK(goal.answer().cost == -(std::int64_t{3} << 40));
}

TEST_CASE("best values that were not kept are known again once their cost is met") {
  GoalSetup setup = setup_at(kEdge, {0, 0});
  setup.standing.score.best_cost = 0;
  setup.keep_going = true;
  CostGoal goal(setup);
  CHECK_FALSE(goal.best());
  goal.follow(Changes{change(4, 1, 1), change(6, 0, 1)});
  REQUIRE(goal.best());
  CHECK(goal.best()->values == std::vector<Value>{0, 1});
}

TEST_CASE("nothing is solved before the last addition, which starts the best cost anew") {
  GoalSetup setup = setup_at(Graph{3, {{0, 1}}}, {0, 1, 1});
  setup.additions = {{1, Graph{3, {{1, 2}}}}};
  CostGoal goal(setup);
  CHECK_FALSE(goal.is_settled());
  CHECK(goal.answer().status == Status::kUnknown);
  goal.admit(100);
  goal.follow({});
  CHECK(goal.score().best_cost == 1);
  CHECK(goal.best()->time == 100);
  goal.follow(Changes{change(130, 2, 0)});
  CHECK(goal.answer().time == 130);
}

TEST_CASE("an empty clause settles a run as soon as it is in force") {
  Cnf empty{1, {}};
  empty.clauses.end_row();
  CHECK(CostGoal(setup_at(empty, {0})).answer().status == Status::kUnsatisfiable);

  GoalSetup setup = setup_at(Cnf{1, {}}, {0});
  setup.additions = {{1, empty}};
  CostGoal goal(setup);
  goal.admit(100);
  goal.follow(Changes{change(120, 0, 1)});
  const Answer answer = goal.answer();
  CHECK(answer.status == Status::kUnsatisfiable);
  CHECK(answer.time == 100);
  CHECK(answer.flips == 0);
  CHECK(answer.best_cost == 1);
}

TEST_CASE("the digest depends on each change's time, node and value, but not on their order") {
  const auto digest_after = [&](const Changes& changes) {
    CostGoal goal(setup_at(Graph{2, {}}, {0, 0}));
    goal.follow(changes);
    return goal.score().digest;
  };
  const std::uint64_t digest = digest_after({change(5, 0, 1), change(5, 1, 2)});
  CHECK(digest_after({change(5, 1, 2), change(5, 0, 1)}) == digest);
  CHECK(digest_after({change(5, 0, 2), change(5, 1, 1)}) != digest);
  CHECK(digest_after({change(4, 0, 1), change(6, 1, 2)}) != digest);
}

}  // namespace oscillon::testing
