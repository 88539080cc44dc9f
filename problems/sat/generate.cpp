#include "problems/sat/generate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <limits>
#include <span>
#include <vector>

#include "model/ids.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::uint32_t count_clauses(std::uint32_t variables, double ratio, std::uint32_t k) {
  if (variables < 1 || variables > kMaxNodes) {
    throw UserError(fmt::format("--variables must be from 1 to {}, not {}", kMaxNodes, variables));
  }
  if (const std::uint32_t most = std::min(variables, kMaxClauseLength); k < 1 || k > most) {
    throw UserError(fmt::format("--k must be from 1 to {} with --variables {}, not {}", most, variables, k));
  }
  if (!std::isfinite(ratio) || ratio < 0) {
    throw UserError(fmt::format("--ratio must be a finite number of at least 0, not {}", ratio));
  }
  const double clauses = std::round(ratio * variables);
  const std::uint32_t most = std::min(kMaxNodes - variables, std::numeric_limits<std::uint32_t>::max() / k);
  if (clauses > most) {
    throw UserError(
        fmt::format("--ratio {} asks for {} clauses; with --variables {} and --k {} the limit is {}", ratio,
                    clauses, variables, k, most));
  }
  return static_cast<std::uint32_t>(clauses);
}

/// Floyd's sampling, which takes one draw for each variable however many of them the clause holds.
/// `taken` is all false before and after.
void draw_variables(std::span<Literal> clause, std::uint64_t key, std::vector<bool>& taken) {
  std::size_t bound = taken.size() - clause.size();
  for (Literal& literal : clause) {
    ++bound;
    std::size_t variable = uniform_below(subdraw(key, bound), bound);
    if (taken[variable]) variable = bound - 1;
    taken[variable] = true;
    literal = static_cast<Literal>(variable + 1);
  }
  for (const Literal literal : clause) taken[literal - 1] = false;
}

}  // namespace

Cnf generate_formula(std::uint32_t variables, double ratio, std::uint32_t k, bool planted,
                     std::uint64_t seed) {
  const std::uint32_t clauses = count_clauses(variables, ratio, k);
  const RandomStream random(seed, Purpose::kGenerateFormula);
  const std::uint64_t hidden_key = random.draw(0, 1).first;
  const auto is_true = [&](Literal literal) {
    return (subdraw(hidden_key, std::abs(literal)) % 2 == 1) == (literal > 0);
  };

  Cnf cnf{variables, {}};
  cnf.clauses.items.resize(std::size_t{clauses} * k);
  cnf.clauses.starts.reserve(std::size_t{clauses} + 1);
  std::vector<bool> taken(variables);
  for (std::uint32_t index = 0; index < clauses; ++index) {
    cnf.clauses.starts.push_back((index + 1) * k);
    const std::span<Literal> clause = cnf.clauses[index];
    const auto [variables_key, signs_key] = random.draw(index);
    draw_variables(clause, variables_key, taken);
    std::uint64_t flips = 0;
    do {
      for (Literal& literal : clause) literal *= subdraw(signs_key, flips++) % 2 == 1 ? -1 : 1;
    } while (planted && std::ranges::none_of(clause, is_true));
  }
  return cnf;
}

}  // namespace oscillon
