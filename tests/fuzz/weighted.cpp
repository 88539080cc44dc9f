// Weighted graphs and QUBOs, in each of their formats.

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/problems/read_problem.hpp"
#include "problems/quadratic/quadratic_kind.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

auto reader(const std::string& format) {
  return
      [format](const std::string& path) { return read_problem(path, {.format = format, .posed = "maxcut"}); };
}

void check_quadratic(const std::optional<Problem>& problem) {
  if (!problem || dynamic_cast<const QuadraticKind*>(&problem->kind()) == nullptr) return;
  const auto& quadratic = problem->as<Quadratic>();
  std::string lines;
  double total = 0;
  for (const auto [low, high, weight] : quadratic.pairs) {
    require(low <= high && high < quadratic.variables, "a pair is in range");
    require(low < high || problem->is(qubo_kind()), "a graph has no self loop");
    total += std::abs(weight);
    lines += fmt::format("{} {} {}\n", low, high, weight);
  }
  require(total * quadratic.scale.factor() <= WeightScale::kMostUnits, "no cost can overflow");

  // Biq Mac's doubling may have taken a weight past the limit.
  if (total > kLargestWeight) return;
  const auto diagonal =
      std::ranges::count_if(quadratic.pairs, [](WeightedPair pair) { return pair.low == pair.high; });
  const std::string header = fmt::format("p qubo 0 {} {} {}\n", quadratic.variables, diagonal,
                                         std::ssize(quadratic.pairs) - diagonal);
  const std::optional<Problem> again = read_bytes(header + lines, reader("")).result;
  require(again && again->as<Quadratic>().pairs == quadratic.pairs,
          "the pairs are sorted, and are read back");
}

}  // namespace

void check(const std::string& input) {
  // A binary graph is no text.
  check_quadratic(read_bytes(input, reader("")).result);
  for (const char* format : {"gset", "edges", "biqmac"}) check_quadratic(read_text(input, reader(format)));
}

}  // namespace oscillon::fuzz
