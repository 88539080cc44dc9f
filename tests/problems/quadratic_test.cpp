#include <catch2/catch.hpp>

#include <rapidcheck/catch.h>

#include <cmath>

#include "model/random.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/quadratic/annealer.hpp"
#include "problems/quadratic/exact_sum.hpp"
#include "problems/quadratic/generate.hpp"
#include "problems/quadratic/logarithm.hpp"
#include "problems/quadratic/quadratic_kind.hpp"

namespace oscillon {
namespace {

constexpr NodeId kSpins = 14;

Problem any_quadratic(std::uint64_t seed) {
  const Graph graph = generate_graph(kSpins, 4, false, seed);
  if (seed % 4 == 0) return independent_set_of(graph);
  if (seed % 4 == 1) return {qubo_kind(), generate_qubo(kSpins, 0.4, seed)};
  std::vector<WeightedPair> pairs = with_drawn_weights(graph, WeightLaw::kGaussian, seed).pairs;
  // Repeats add up, and thirds need more than 32 bits.
  pairs.push_back({pairs[0].low, pairs[0].high, seed % 4 == 2 ? -pairs[0].weight : 1.0 / 3});
  return {maxcut_kind(), make_quadratic(kSpins, pairs, true)};
}

std::vector<Value> bits_of(std::uint64_t number) {
  std::vector<Value> values(kSpins);
  for (NodeId variable = 0; variable < kSpins; ++variable) values[variable] = number >> variable & 1;
  return values;
}

std::int64_t cost_of(const Problem& problem, std::span<const Value> values) {
  return problem.kind().check(problem, values).value();
}

WeightScale scale_of(const std::vector<double>& weights) {
  std::vector<WeightedPair> pairs(weights.size());
  for (std::size_t index = 0; index < pairs.size(); ++index) pairs[index] = {0, 1, weights[index]};
  return WeightScale::for_weights(pairs);
}

}  // namespace

TEST_CASE("the cost of a quadratic problem") {
  rc::prop("is followed as the checker counts it", [](std::uint64_t seed, std::uint64_t bits) {
    const Problem problem = any_quadratic(seed);
    const std::unique_ptr<Cost> follower = follow_couplings(QuadraticKind::of(problem).couplings(problem));
    std::vector<Value> values = bits_of(bits);
    std::int64_t cost = follower->reset(values);
    for (std::uint64_t step = 1; step < 30; ++step) {
      RC_ASSERT(cost == cost_of(problem, values));
      const auto variable = static_cast<NodeId>(uniform_below(subdraw(seed, step), kSpins));
      values[variable] ^= 1;
      cost += follower->change(values, variable, values[variable] ^ 1);
    }
  });
}

TEST_CASE("the annealer") {
  rc::prop(
      "keeps fixed values, counts its cost, and ends where no flip gains",
      [](std::uint64_t seed, std::uint64_t bits, NodeId chosen) {
        const Problem problem = any_quadratic(seed);
        const std::vector<Value> start = bits_of(bits);
        const FixedValues fixed({{chosen % kSpins, start[chosen % kSpins]}});
        Couplings couplings = QuadraticKind::of(problem).couplings(problem);
        couplings.fix(fixed);
        constexpr Cycle kSweeps = 8 * kCoolingStages;
        const auto annealer = make_annealer(couplings, {temperatures_for(couplings), kSweeps, seed, start});
        std::int64_t cost = cost_of(problem, start);
        Flips flips;
        for (Cycle sweep = 0; sweep < kSweeps; ++sweep) cost += annealer->sweep(sweep, flips);
        std::vector<Value> values(annealer->values().begin(), annealer->values().end());
        RC_ASSERT(fixed.are_kept_in(values));
        RC_ASSERT(cost == cost_of(problem, values));
        for (NodeId variable = 0; variable < kSpins; ++variable) {
          values[variable] ^= 1;
          RC_ASSERT(fixed.value_of(variable).has_value() || cost_of(problem, values) >= cost);
          values[variable] ^= 1;
        }
      });
}

TEST_CASE("weights are held in the fewest decimals, or else as finely as costs allow") {
  CHECK(scale_of({3, -7}) == WeightScale{0, true});
  CHECK(scale_of({0.1, 2.675}) == WeightScale{3, true});
  CHECK(scale_of({1.0 / 3, 100}) == WeightScale{16, false});
  CHECK(scale_of({1e30, 1}) == WeightScale{-12, false});
}

TEST_CASE("units are printed with all their digits, and a target is the last that meets it") {
  const WeightScale scale{4, true};
  CHECK(scale.decimal(-25'000) == "-2.5");
  CHECK(scale.decimal(7) == "0.0007");
  CHECK(scale.decimal(0) == "0");
  CHECK(scale.decimal(1'000'000'000'000'000'001) == "100000000000000.0001");
  CHECK(WeightScale{-12, false}.decimal(-1) == "-1e12");
  rc::prop("for any", [&](std::int32_t units) {
    const double number = std::stod(scale.decimal(units));
    RC_ASSERT(scale.units_up_to(number) == units);
    RC_ASSERT(scale.units_up_to(number - 1e-6) == std::int64_t{units} - 1);
  });
}

TEST_CASE("an exact sum keeps small terms beside large ones") {
  ExactSum sum;
  for (const double term : {1e100, 0.25, 3e50, -1e100, 1.0, -3e50}) sum.add(term);
  CHECK(sum.rounded() == 1.25);
}

TEST_CASE("the portable logarithm agrees with the library's") {
  for (const double number : {1e-300, 1e-4, 0.5, 0.999, 7.0})
    CHECK(portable_log(number) == Approx(std::log(number)).epsilon(1e-12));
}

}  // namespace oscillon
