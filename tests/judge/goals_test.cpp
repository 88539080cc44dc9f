// The goals that belong to one kind of problem or one system.

#include <catch2/catch.hpp>

#include "problems/coloring/encoded_goal.hpp"
#include "problems/coloring/encoding.hpp"
#include "problems/sat/proof_goal.hpp"
#include "problems/table/port_goal.hpp"
#include "problems/table/table_kind.hpp"
#include "problems/tsp/tour_goal.hpp"
#include "problems/tsp/tsp_kind.hpp"
#include "problems/tsp/wiring.hpp"
#include "tests/judge/court.hpp"

namespace oscillon::testing {
namespace {

/// The corners of a square, in order round it.
const Problem kSquare = Tsp{4, {10, 14, 10, 10, 14, 10}, {}};

/// The edges along these cities fire, and then the completion node.
Changes firings(Time time, const std::vector<City>& path) {
  const TspNodes nodes{4};
  Changes changes;
  for (std::size_t stop = 1; stop < path.size(); ++stop) {
    for (NodeId node = 0; node < nodes.completion(); ++node) {
      const auto [from, to] = nodes.edge_of(node);
      if (from == path[stop - 1] && to == path[stop]) changes.push_back(change(time++, node, 1));
    }
  }
  changes.push_back(change(time, nodes.completion(), 1));
  return changes;
}

Trial tour_trial(const GivenValues& given) {
  return {kSquare, std::vector<Value>(TspNodes{4}.count()), tsp_kind().start(kSquare, given)};
}

}  // namespace

TEST_CASE("a proof settles a run, and is refused for a formula that was solved") {
  Cnf contradiction{1, {}};
  contradiction.clauses.push_row({1});
  contradiction.clauses.push_row({-1});
  Court court({contradiction, {0}});
  ProofGoal goal(court.setup());
  court.follow(goal, {change(3, 0, 1)});
  CHECK_FALSE(goal.is_settled());
  court.follow(goal, {change(7, 3, 1)});
  const Answer answer = court.answer(goal);
  CHECK(std::tuple(answer.status, answer.time, answer.flips) == std::tuple(Status::kUnsatisfiable, 7, 1));

  Court other({Cnf{1, {}}, {0}});
  ProofGoal solved(other.setup());
  CHECK_THROWS_AS(other.follow(solved, {change(7, 1, 1)}), std::logic_error);
}

TEST_CASE("an encoded colouring is answered in colours") {
  const Graph edge{2, {{0, 1}}};
  Court court({encode_coloring(edge, 2), {1, 1, 1, 1}});
  GoalSetup setup = court.setup();
  setup.problem = edge;
  EncodedColoringGoal goal(setup, 2);
  CHECK(court.answer(goal).status == Status::kUnknown);
  CHECK(court.answer(goal).cost == 1);
  court.follow(goal, {change(1, 0, 0), change(2, 3, 0)});
  CHECK(court.answer(goal).status == Status::kSolved);
  CHECK(court.answer(goal).values == std::vector<Value>{1, 0});
}

TEST_CASE("a tour goal keeps the shortest tour, and counts the spoilt ones") {
  Court court(tour_trial({}));
  TourGoal goal(court.setup(), 4);
  CHECK(court.answer(goal).status == Status::kUnknown);
  CHECK_FALSE(court.answer(goal).cost);
  court.follow(goal, firings(10, {0, 2, 1, 3}));
  CHECK(goal.progress() == "best tour 48");
  CHECK(goal.best().value().values == std::vector<Value>{0, 2, 1, 3});
  court.follow(goal, firings(20, {0, 1, 2}));

  // It goes on from its standing in the middle of a tour.
  const Changes third = firings(30, {0, 1, 2, 3});
  court.follow(goal, {third.begin(), third.begin() + 2});
  Court later(court.adjourned(goal));
  TourGoal resumed(later.setup(), 4);
  later.follow(resumed, {third.begin() + 2, third.end()});
  CHECK_FALSE(resumed.is_settled());
  later.follow(resumed, firings(40, {0, 2, 1, 3}));
  later.follow(resumed, firings(50, {0, 3, 2, 1}));

  const Answer answer = later.answer(resumed);
  CHECK(answer.time == 43);
  CHECK(answer.values == std::vector<Value>{0, 1, 2, 3});
  CHECK(answer.cost == 40);
  CHECK(answer.findings.at(0).json == R"({"valid":3,"spoilt":1})");
}

TEST_CASE("a tour that is given must be beaten") {
  Court court(tour_trial({0, 3, 2, 1}));
  TourGoal goal(court.setup(), 0);
  court.follow(goal, firings(10, {0, 1, 2, 3}));
  CHECK(court.answer(goal).values == std::vector<Value>{0, 3, 2, 1});
}

TEST_CASE("a port goal adds up emissions, and quotes the nodes' names") {
  const Problem network =
      TableNetwork{{{"type", 1, {1, 1}, {1, 2}}}, {{"a\"", 0, 1, {}, {}}, {"b", 0, 1, {}, {}}}, {}};
  Court court({network, {0, 0}, {}});
  PortGoal first(court.setup());
  first.count(std::vector<PortCount>{{0, 2, 5}, {0, 2, 1}});
  court.follow(first, {change(1, 0, 2)});
  Court later(court.adjourned(first));
  PortGoal goal(later.setup());
  goal.count(std::vector<PortCount>{{0, 1, 3}});

  const Answer answer = later.answer(goal);
  CHECK(answer.status == Status::kFinished);
  CHECK(answer.values == std::vector<Value>{2, 0});
  CHECK(answer.findings.at(0).json == R"({"a\"":[3,6],"b":[0,0]})");
}

}  // namespace oscillon::testing
