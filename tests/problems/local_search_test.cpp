#include "problems/sat/local_search.hpp"

#include <algorithm>
#include <catch2/catch.hpp>

#include "model/random.hpp"
#include "problems/sat/check.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon {
namespace {

constexpr NodeId kVariables = 12;

/// Hardly satisfiable, with clauses of 2 to 4 literals, repeats and tautologies.
Cnf dense_formula(std::uint64_t seed) {
  Cnf cnf{kVariables, {}};
  for (std::uint64_t clause = 0; clause < 90; ++clause) {
    for (std::uint64_t place = 0; place < 2 + clause % 3; ++place) {
      const std::uint64_t bits = subdraw(seed, 4 * clause + place);
      cnf.clauses.items.push_back(static_cast<Literal>(1 + uniform_below(bits, kVariables)) *
                                  (bits % 2 != 0 ? 1 : -1));
    }
    cnf.clauses.end_row();
  }
  return cnf;
}

bool holds(std::span<const Literal> clause, std::span<const Value> values) {
  return std::ranges::any_of(
      clause, [&](Literal literal) { return values[variable_of(literal)] == value_of(literal); });
}

std::vector<Value> flipped(std::vector<Value> values, NodeId variable) {
  values[variable] ^= 1;
  return values;
}

int breaks(const Cnf& cnf, const std::vector<Value>& values, NodeId variable) {
  const std::vector<Value> after = flipped(values, variable);
  int count = 0;
  for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause)
    count += holds(cnf.clauses[clause], values) && !holds(cnf.clauses[clause], after) ? 1 : 0;
  return count;
}

/// Shows `check` each flip with the values before it, and recounts the cost after it.
void follow(std::uint64_t restart, const auto& make_search, const auto& check) {
  for (std::uint64_t seed = 1; seed <= 10; ++seed) {
    const Cnf cnf = dense_formula(seed);
    std::vector<Value> values(kVariables);
    std::vector<Search::Flip> flips(200);
    flips.resize(make_search(SearchSetup{cnf, values, seed, restart})->advance(flips));
    REQUIRE(!flips.empty());
    for (const Search::Flip flip : flips) {
      check(cnf, values, flip);
      REQUIRE(values[flip.variable] != flip.value);
      values[flip.variable] = flip.value;
      REQUIRE(violated_clauses(cnf, values) == flip.cost);
    }
  }
}

}  // namespace

TEST_CASE("GSAT always takes a best flip") {
  follow(0, make_gsat, [](const Cnf& cnf, const std::vector<Value>& values, Search::Flip flip) {
    for (NodeId other = 0; other < kVariables; ++other)
      REQUIRE(flip.cost <= violated_clauses(cnf, flipped(values, other)));
  });
}

TEST_CASE("WalkSAT takes the least breaks in a violated clause, and under full noise still a harmless flip") {
  const double noise = GENERATE(0.0, 1.0);
  const auto make_search = [&](const SearchSetup& setup) { return make_walksat(setup, noise); };
  follow(0, make_search, [&](const Cnf& cnf, const std::vector<Value>& values, Search::Flip flip) {
    const int own = breaks(cnf, values, flip.variable);
    const auto is_preferred = [&](Literal literal) {
      const int other = breaks(cnf, values, variable_of(literal));
      return other < own && (noise == 0 || other == 0);
    };
    bool is_explained = false;
    for (std::uint32_t index = 0; index < cnf.clauses.size(); ++index) {
      const auto clause = cnf.clauses[index];
      is_explained =
          is_explained || (!holds(clause, values) && holds(clause, flipped(values, flip.variable)) &&
                           std::ranges::none_of(clause, is_preferred));
    }
    REQUIRE(is_explained);
  });
}

TEST_CASE("a restart is made of flips, and keeps the cost true") {
  follow(7, make_gsat, [](const auto&...) {});
}

TEST_CASE("the exponential weights fall by their base for every length") {
  const BreakWeights weights(2.06);
  const BreakWeights::Row& row = weights.for_length(GENERATE(3U, 5U));
  for (std::size_t level = 1; level < row.size(); ++level)
    CHECK(1.0 * row[level - 1] / row[level] == Approx(2.06).epsilon(0.001));
}

}  // namespace oscillon
