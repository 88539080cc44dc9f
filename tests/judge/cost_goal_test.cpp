#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <algorithm>
#include <mutex>

#include "problems/coloring/generate.hpp"
#include "problems/goals/cost_goal.hpp"
#include "problems/sat/cnf.hpp"
#include "tests/judge/court.hpp"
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
  struct Batch {
    Changes changes;
    Time end;
    std::int64_t cost;
    Goal::Best best;
  };

  Case drawn;
  std::vector<Value> values = std::vector<Value>(drawn.variables);
  Time time = 1;
  Flips flips = {};
  Goal::Best best{cost(), values, 0};
  std::vector<CostAt> curve = {};
  std::optional<Answer> solved = answer_if_solved(0);

  [[nodiscard]] std::int64_t cost() const {
    return drawn.problem.kind().check(drawn.problem, values).value();
  }

  [[nodiscard]] std::optional<Answer> answer_if_solved(Time now) const {
    if (cost() != 0 || drawn.problem.is(kWeightedCut)) return std::nullopt;
    return Answer{Status::kSolved, values, 0, 0, flips.count, flips.digest, now};
  }

  Batch any_batch() {
    Changes changes;
    const Time longest_gap = *rc::gen::element<Time>(1, 40, 1'000'000'000'000);
    for (int picoseconds = any_in(0, 12); picoseconds > 0;
         --picoseconds, time += any_in<Time>(1, longest_gap)) {
      const std::int64_t before = cost();
      for (int together = any_in(1, 3); together > 0; --together) {
        const NodeId node = any_in(0U, drawn.variables - 1);
        values[node] = (values[node] + any_in(1U, drawn.domain - 1)) % drawn.domain;
        flips.note(changes.emplace_back(change(time, node, values[node])));
      }
      if (cost() != before) curve.push_back({time, cost()});
      if (cost() < best.cost) best = {cost(), values, time};
      if (!solved) solved = answer_if_solved(time);
    }
    return {changes, ++time, cost(), best};
  }
};

auto members_of(const Goal::Best& best) {
  return std::tuple(best.cost, best.values, best.time);
}

auto members_of(const Answer& answer) {
  return std::tuple(answer.status, answer.values, answer.cost, answer.best_cost, answer.flips, answer.digest,
                    answer.time);
}

const Problem kEdge = Graph{2, {{0, 1}}};

}  // namespace

TEST_CASE("a cost goal agrees with a recount, on any workers") {
  rc::prop(
      "on the cost, its curve, and the best with its time and values, also when it goes on from its standing",
      [] {
        BruteForce plain{any_case()};
        const Trial first{.problem = plain.drawn.problem,
                          .values = plain.values,
                          .keep_going = true,
                          .threads = any_in(1U, 2U)};
        std::vector<BruteForce::Batch> batches(6);
        for (BruteForce::Batch& batch : batches) batch = plain.any_batch();
        const std::size_t pause = any_in<std::size_t>(0, batches.size());

        std::mutex mutex;
        std::vector<CostAt> curve;
        bool all_agree = true;
        on_ranks(*rc::gen::element<Rank>(1, 2, 3, 5), [&](Transport& transport) {
          auto court = std::make_unique<Court>(first, &transport);
          auto goal = std::make_unique<CostGoal>(court->setup());
          for (std::size_t index = 0; index < batches.size(); ++index) {
            // One that has settled is saved as it was then.
            if (index == pause && !goal->is_settled()) {
              court = std::make_unique<Court>(court->adjourned(*goal), &transport);
              goal = std::make_unique<CostGoal>(court->setup());
            }
            const BruteForce::Batch& batch = batches[index];
            court->follow(*goal, batch.changes, batch.end);
            const Goal::Best best = goal->best().value();
            const std::lock_guard lock(mutex);
            curve.insert(curve.end(), goal->costs().begin(), goal->costs().end());
            all_agree = all_agree && goal->score() == Score{batch.cost, batch.best.cost} &&
                        (!transport.is_root() || members_of(best) == members_of(batch.best));
          }
        });
        std::ranges::sort(curve, {}, &CostAt::time);
        RC_ASSERT(all_agree);
        RC_ASSERT(curve == plain.curve);
      });
}

TEST_CASE("workers settle at the first picosecond that solves") {
  rc::prop("with the values, flips and digest of then", [] {
    BruteForce plain{any_case()};
    RC_PRE(!AssignmentKind::of(plain.drawn.problem).is_plainly_unsatisfiable(plain.drawn.problem));
    const Trial trial{.problem = plain.drawn.problem, .values = plain.values, .threads = any_in(1U, 2U)};
    std::vector<BruteForce::Batch> batches(6);
    for (BruteForce::Batch& batch : batches) batch = plain.any_batch();
    Answer found;
    on_ranks(any_in(1U, 4U), [&](Transport& transport) {
      Court court(trial, &transport);
      CostGoal goal(court.setup());
      for (const BruteForce::Batch& batch : batches) court.follow(goal, batch.changes, batch.end);
      Answer answer = court.answer(goal);
      if (transport.is_root()) found = std::move(answer);
    });
    const Answer unsolved{Status::kUnknown, plain.values,      plain.cost(),
                          plain.best.cost,  plain.flips.count, plain.flips.digest};
    RC_ASSERT(members_of(found) == members_of(plain.solved.value_or(unsolved)));
  });
}

TEST_CASE("a solution counts only at the end of a picosecond, and the answer stays as it was then") {
  Court court({.problem = kEdge, .values = {0, 0}, .threads = GENERATE(1U, 2U)});
  CostGoal goal(court.setup());
  court.follow(goal, {change(5, 0, 1), change(5, 1, 1)});
  CHECK_FALSE(goal.is_settled());
  CHECK(court.answer(goal).status == Status::kUnknown);
  CHECK(goal.score().best_cost == 1);

  court.follow(goal, {change(8, 0, 0, StepKind::kStimulus), change(9, 1, 0)});
  REQUIRE(goal.is_settled());
  const Answer answer = court.answer(goal);
  CHECK(answer.status == Status::kSolved);
  CHECK(answer.time == 8);
  CHECK(answer.values == std::vector<Value>{0, 1});
  CHECK(answer.flips == 3);
  CHECK(answer.digest == digest_of(5, 0, 1) + digest_of(5, 1, 1) + digest_of(8, 0, 0));
  CHECK(goal.score().cost == 1);
  CHECK(court.adjourned(goal).standing.flips.since_restart == 3);
}

TEST_CASE("a weighted cost is settled by its target") {
  Court court({.problem = {kWeightedCut, Graph{4, {{0, 2}, {0, 3}}}}, .values = {0, 0, 0, 0}, .target = 2});
  CostGoal goal(court.setup());
  court.follow(goal, {change(1, 2, 1)});
  CHECK_FALSE(goal.is_settled());
  court.follow(goal, {change(2, 3, 1), change(3, 0, 1)});
  CHECK(court.answer(goal).time == 2);
  CHECK(court.answer(goal).cost == -(std::int64_t{3} << 40));
}

TEST_CASE("best values that were not kept are known again once their cost is met") {
  Court court({.problem = kEdge, .values = {0, 0}, .standing = {}, .keep_going = true});
  CostGoal goal(court.setup());
  CHECK_FALSE(goal.best());
  court.follow(goal, {change(4, 1, 1), change(6, 0, 1)});
  CHECK(goal.best().value().values == std::vector<Value>{0, 1});
}

TEST_CASE("nothing is solved before the last addition, which starts the best cost anew") {
  Court court({.problem = Graph{3, {{0, 1}}},
               .values = {0, 1, 1},
               .additions = {{1, Graph{3, {{1, 2}}}}},
               .threads = GENERATE(1U, 2U)});
  CostGoal goal(court.setup());
  court.follow(goal, {}, 100);
  CHECK_FALSE(goal.is_settled());
  CHECK(court.answer(goal).status == Status::kUnknown);
  goal.admit(100);
  court.follow(goal, {}, 120);
  CHECK(std::ranges::equal(goal.costs(), std::vector<CostAt>{{100, 1}}));
  CHECK(goal.score().best_cost == 1);
  CHECK(goal.best().value().time == 100);
  court.follow(goal, {change(130, 2, 0)});
  CHECK(court.answer(goal).time == 130);
}

TEST_CASE("an empty clause settles a run as soon as it is in force") {
  Cnf empty{1, {}};
  empty.clauses.end_row();
  Court at_once({empty, {0}});
  CHECK(at_once.answer(CostGoal(at_once.setup())).status == Status::kUnsatisfiable);

  Court court({.problem = Cnf{1, {}},
               .values = {0},
               .additions = {{1, empty}},
               .time = 100,
               .threads = GENERATE(1U, 2U)});
  CostGoal goal(court.setup());
  goal.admit(100);
  court.follow(goal, {change(120, 0, 1)});
  const Answer answer = court.answer(goal);
  CHECK(answer.status == Status::kUnsatisfiable);
  CHECK(answer.time == 100);
  CHECK(answer.flips == 0);
  CHECK(answer.best_cost == 1);
}

TEST_CASE("the digest depends on each change's time, node and value, but not on their order") {
  const auto digest_after = [&](const Changes& changes) {
    Flips flips;
    for (const Record& record : changes) flips.note(record);
    return flips.digest;
  };
  const std::uint64_t digest = digest_after({change(5, 0, 1), change(5, 1, 2)});
  CHECK(digest_after({change(5, 1, 2), change(5, 0, 1)}) == digest);
  CHECK(digest_after({change(5, 0, 2), change(5, 1, 1)}) != digest);
  CHECK(digest_after({change(4, 0, 1), change(6, 1, 2)}) != digest);
}

}  // namespace oscillon::testing
