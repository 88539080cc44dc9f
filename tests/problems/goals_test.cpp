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
#include "tests/problems/changes.hpp"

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

}  // namespace

TEST_CASE("a proof settles a run, and is refused for a formula that was solved") {
  Cnf contradiction{1, {}};
  contradiction.clauses.push_row({1});
  contradiction.clauses.push_row({-1});
  ProofGoal goal(setup_at(contradiction, {0}));
  goal.follow(Changes{change(3, 0, 1)});
  CHECK_FALSE(goal.is_settled());
  goal.hear(change(7, 3, 1));
  CHECK(goal.answer().status == Status::kUnsatisfiable);
  CHECK(goal.answer().time == 7);
  CHECK(goal.answer().flips == 1);

  ProofGoal solved(setup_at(Cnf{1, {}}, {0}));
  CHECK_THROWS_AS(solved.hear(change(7, 1, 1)), std::logic_error);
}

TEST_CASE("an encoded colouring is answered in colours") {
  const Graph edge{2, {{0, 1}}};
  EncodedColoringGoal goal(setup_at(encode_coloring(edge, 2), {1, 1, 1, 1}), edge, 2);
  CHECK(goal.answer().status == Status::kUnknown);
  CHECK(goal.answer().cost == 1);
  goal.follow(Changes{change(1, 0, 0), change(2, 3, 0)});
  CHECK(goal.answer().status == Status::kSolved);
  CHECK(goal.answer().values == std::vector<Value>{1, 0});
}

TEST_CASE("a tour goal keeps the shortest tour, and counts the spoilt ones") {
  TourGoal goal({kSquare, tsp_kind().start(kSquare, {}, 1, {})}, 4);
  CHECK(goal.answer().status == Status::kUnknown);
  CHECK_FALSE(goal.answer().cost);
  goal.follow(firings(10, {0, 2, 1, 3}));
  CHECK(goal.progress() == "best tour 48");
  CHECK(goal.best()->values == std::vector<Value>{0, 2, 1, 3});
  goal.follow(firings(20, {0, 1, 2}));

  // It goes on from its standing in the middle of a tour.
  const Changes third = firings(30, {0, 1, 2, 3});
  goal.follow(std::span(third).first(2));
  TourGoal resumed({kSquare, goal.standing()}, 4);
  resumed.follow(std::span(third).subspan(2));
  CHECK_FALSE(resumed.is_settled());
  resumed.follow(firings(40, {0, 2, 1, 3}));
  resumed.follow(firings(50, {0, 3, 2, 1}));

  const Answer answer = resumed.answer();
  CHECK(answer.time == 43);
  CHECK(answer.values == std::vector<Value>{0, 1, 2, 3});
  CHECK(answer.cost == 40);
  CHECK(answer.findings.at(0).json == R"({"valid":3,"spoilt":1})");
}

TEST_CASE("a tour that is given must be beaten") {
  TourGoal goal({kSquare, tsp_kind().start(kSquare, {}, 1, {0, 3, 2, 1})}, 0);
  goal.follow(firings(10, {0, 1, 2, 3}));
  CHECK(goal.answer().values == std::vector<Value>{0, 3, 2, 1});
}

TEST_CASE("a port goal adds up emissions, and quotes the nodes' names") {
  const Problem network =
      TableNetwork{{{"type", 1, {1, 1}, {1, 2}}}, {{"a\"", 0, 1, {}, {}}, {"b", 0, 1, {}, {}}}, {}};
  PortGoal first({network, table_kind().start(network, {}, 1, {})});
  first.count(std::vector<PortCount>{{0, 2, 5}, {0, 2, 1}});
  first.follow(Changes{change(1, 0, 2)});
  PortGoal goal({network, first.standing()});
  goal.count(std::vector<PortCount>{{0, 1, 3}});

  const Answer answer = goal.answer();
  CHECK(answer.status == Status::kFinished);
  CHECK(answer.values == std::vector<Value>{2, 0});
  CHECK(answer.findings.at(0).json == R"({"a\"":[3,6],"b":[0,0]})");
}

}  // namespace oscillon::testing
