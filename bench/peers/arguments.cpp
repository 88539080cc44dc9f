#include "bench/peers/arguments.hpp"

#include <fmt/format.h>

#include <span>

#include "io/problems/read_problem.hpp"
#include "io/text/number_from.hpp"
#include "model/reporting/error.hpp"
#include "problems/sat/literals.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon::bench {

Cnf read_wired_formula(const std::string& path) {
  const Problem problem = read_problem(path);
  if (!problem.is(sat_kind())) throw UserError(path, "expected a formula in DIMACS CNF");
  const auto& written = problem.as<Cnf>();
  Cnf wired;
  wired.variables = written.variables;
  for_each_clause_node(
      written, [&](NodeId /*node*/, std::span<const Literal> clause) { wired.clauses.push_row(clause); });
  return wired;
}

std::uint64_t whole_number(const std::string& name, const std::string& text, std::uint64_t least,
                           std::uint64_t most) {
  const auto number = number_from<std::uint64_t>(text);
  if (!number || *number < least || *number > most) {
    throw UserError(
        fmt::format("{} must be a whole number from {} to {}, not '{}'", name, least, most, text));
  }
  return *number;
}

}  // namespace oscillon::bench
