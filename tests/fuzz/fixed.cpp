// Fixed values, as literals and as lines of a vertex, or its label, and its colour.

#include <algorithm>
#include <functional>

#include "io/problems/read_fixed.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/sat/cnf.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

using Entries = std::vector<FixedValues::Entry>;

/// The problem has four variables.
FixedValues check_for(const std::string& input, const FixedFor& subject, Value domain) {
  const auto read = [&](const std::string& path) {
    const FixedValues fixed = read_fixed(path, subject);
    return Entries(fixed.entries().begin(), fixed.entries().end());
  };
  const Entries entries = read_text(input, read).value_or(Entries());
  require(std::ranges::adjacent_find(entries, std::greater_equal(), &FixedValues::Entry::variable) ==
              entries.end(),
          "the variables rise");
  for (const auto [variable, value] : entries) require(variable < 4 && value < domain, "all are in range");
  return FixedValues(entries);
}

}  // namespace

void check(const std::string& input) {
  const FixedValues truths = check_for(input, {Cnf{4, {{0, 2}, {1, -2}}}}, 2);
  require(truths.value_of(0) != 0U || truths.value_of(1) != 1U, "the clause can still be met");
  const FixedValues colors = check_for(input, {Graph{4, {{0, 1}}}, {}, {{"colors", 3}}}, 3);
  require(!colors.value_of(0) || colors.value_of(0) != colors.value_of(1), "the edge can still be met");
  const auto labels =
      std::make_shared<const std::vector<std::string>>(std::vector<std::string>{"ash", "c", "7", "a, b"});
  check_for(input, {.problem = Graph{4, {{0, 1}}}, .options = {{"colors", 3}}, .labels = labels}, 3);
}

}  // namespace oscillon::fuzz
