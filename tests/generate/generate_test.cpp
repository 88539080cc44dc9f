#include <catch2/catch.hpp>
// RapidCheck's adapter must follow Catch2.
#include <rapidcheck/catch.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "model/ids.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/sat/generate.hpp"

namespace oscillon {
namespace {

using Catch::StartsWith;

bool is_satisfiable(const Cnf& cnf) {
  for (std::uint32_t bits = 0; bits < 1U << cnf.variables; ++bits) {
    const auto is_true = [&](Literal literal) {
      return (bits >> (std::abs(literal) - 1) & 1) == (literal > 0);
    };
    std::uint32_t clause = 0;
    while (clause < cnf.clauses.size() && std::ranges::any_of(cnf.clauses[clause], is_true)) ++clause;
    if (clause == cnf.clauses.size()) return true;
  }
  return false;
}

/// The share of paths of two edges whose ends are joined too.
double clustering(const Graph& graph) {
  Jagged<std::uint32_t> neighbours = Jagged<std::uint32_t>::grouped(graph.vertices, [&](auto add) {
    for (const auto [low, high] : graph.edges) {
      add(low, high);
      add(high, low);
    }
  });
  double paths = 0;
  double closed = 0;
  for (std::uint32_t vertex = 0; vertex < graph.vertices; ++vertex) {
    for (const std::uint32_t low : neighbours[vertex]) {
      for (const std::uint32_t high : neighbours[vertex]) {
        paths += low < high;
        closed += std::ranges::binary_search(graph.edges, Edge{low, high});
      }
    }
  }
  return closed / paths;
}

TEST_CASE("a formula has the clauses asked for, each of k distinct variables") {
  rc::prop("for any size", [](bool planted, std::uint64_t seed) {
    const auto variables = *rc::gen::inRange(1U, 50U);
    const auto k = *rc::gen::inRange(1U, variables + 1);
    const double ratio = *rc::gen::inRange(0, 60) / 10.0;
    const Cnf cnf = generate_formula(variables, ratio, k, planted, seed);
    RC_ASSERT(cnf.variables == variables);
    RC_ASSERT(cnf.clauses.size() == std::lround(ratio * variables));
    for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
      std::set<std::uint32_t> used;
      for (const Literal literal : cnf.clauses[clause]) used.insert(std::abs(literal));
      RC_ASSERT(cnf.clauses[clause].size() == k);
      RC_ASSERT(used.size() == k);
      RC_ASSERT(*used.begin() >= 1U && *used.rbegin() <= variables);
    }
  });
}

TEST_CASE("every clause is equally likely") {
  const Cnf cnf = generate_formula(5, 16000, 3, false, 1);
  std::map<std::set<Literal>, int> counts;
  for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
    ++counts[{cnf.clauses[clause].begin(), cnf.clauses[clause].end()}];
  }
  REQUIRE(counts.size() == 80);
  for (const auto& [clause, count] : counts) CHECK(count == Approx(1000).margin(140));
}

TEST_CASE("a planted formula is satisfiable far past the threshold") {
  const std::uint64_t seed = GENERATE(1, 2, 3);
  CHECK(is_satisfiable(generate_formula(10, 30, 3, true, seed)));
  CHECK_FALSE(is_satisfiable(generate_formula(10, 30, 3, false, seed)));
}

TEST_CASE("a graph has the edges asked for, sorted and each once") {
  rc::prop("from empty to complete", [](bool geometric, std::uint64_t seed) {
    const auto vertices = *rc::gen::inRange(1U, 120U);
    const double degree = (vertices - 1) * *rc::gen::element(0.0, 0.02, 0.06, 0.3, 0.9, 1.0);
    const Graph graph = generate_graph(vertices, degree, geometric, seed);
    RC_ASSERT(graph.vertices == vertices);
    RC_ASSERT(std::ssize(graph.edges) == std::lround(vertices * degree / 2));
    RC_ASSERT(std::ranges::adjacent_find(graph.edges, std::greater_equal()) == graph.edges.end());
    for (const Edge& edge : graph.edges) RC_ASSERT(edge.low < edge.high && edge.high < vertices);
  });
}

TEST_CASE("every pair of vertices is equally likely to be joined") {
  const bool geometric = GENERATE(false, true);
  const int edges = GENERATE(2, 20);
  std::map<Edge, int> counts;
  for (int seed = 0; seed < 45 * 400 / edges; ++seed) {
    for (const Edge& edge : generate_graph(10, edges / 5.0, geometric, seed).edges) ++counts[edge];
  }
  REQUIRE(counts.size() == 45);
  for (const auto& [edge, count] : counts) CHECK(count == Approx(400).margin(90));
}

TEST_CASE("a geometric graph clusters as discs in a plane do") {
  // Two points of a unit disc lie within 1 of each other with chance 1 - 3 sqrt(3) / (4 pi).
  CHECK(clustering(generate_graph(10000, 8, true, 1)) == Approx(0.5865).margin(0.015));
  CHECK(clustering(generate_graph(10000, 8, false, 1)) < 0.01);
}

TEST_CASE("the closest pairs do not depend on the grid that finds them") {
  std::vector<Edge> fewer;
  for (const double degree : {0.5, 2.0, 7.0, 30.0, 150.0}) {
    const Graph graph = generate_graph(400, degree, true, 5);
    CHECK(std::ranges::includes(graph.edges, fewer));
    fewer = graph.edges;
  }
}

TEST_CASE("the seed decides the instance") {
  const bool flag = GENERATE(false, true);
  CHECK(generate_formula(50, 4, 3, flag, 1) == generate_formula(50, 4, 3, flag, 1));
  CHECK(generate_formula(50, 4, 3, flag, 1) != generate_formula(50, 4, 3, flag, 2));
  CHECK(generate_graph(50, 3, flag, 1) == generate_graph(50, 3, flag, 1));
  CHECK(generate_graph(50, 3, flag, 1) != generate_graph(50, 3, flag, 2));
}

TEST_CASE("an impossible or oversized request names its option") {
  CHECK_THROWS_WITH(generate_formula(0, 4, 3, false, 1), StartsWith("--variables"));
  CHECK_THROWS_WITH(generate_formula(kMaxNodes + 1, 0, 3, false, 1), StartsWith("--variables"));
  CHECK_THROWS_WITH(generate_formula(2, 4, 3, false, 1), StartsWith("--k"));
  CHECK_THROWS_WITH(generate_formula(2, 4, 0, true, 1), StartsWith("--k"));
  CHECK_THROWS_WITH(generate_formula(1'000'000, 10, 1000, false, 1), StartsWith("--ratio"));
  CHECK_THROWS_WITH(generate_graph(0, 0, false, 1), StartsWith("--vertices"));
  CHECK_THROWS_WITH(generate_graph(kMaxNodes + 1, 0, false, 1), StartsWith("--vertices"));
  CHECK_THROWS_WITH(generate_graph(10, 9.5, true, 1), StartsWith("--degree"));
  CHECK_THROWS_WITH(generate_graph(1'000'000, 100'000, false, 1), StartsWith("--degree"));
  for (const double bad : {-1.0, 1e300, HUGE_VAL, std::nan("")}) {
    CHECK_THROWS_WITH(generate_formula(10, bad, 3, false, 1), StartsWith("--ratio"));
    CHECK_THROWS_WITH(generate_graph(10, bad, false, 1), StartsWith("--degree"));
  }
}

}  // namespace
}  // namespace oscillon
