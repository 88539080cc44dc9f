#include "bench/arguments.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cstdlib>
#include <vector>

#include "io/text/read_problem.hpp"
#include "model/error.hpp"

namespace oscillon::bench {

Cnf read_wired_formula(const std::string& path) {
  const Problem problem = read_problem(path);
  const Cnf* written = std::get_if<Cnf>(&problem);
  if (written == nullptr) throw UserError(path, "expected a formula in DIMACS CNF");
  Cnf wired;
  wired.variables = written->variables;
  std::vector<Literal> literal_in_clause(wired.variables + 1);
  std::vector<Literal> kept;
  for (std::uint32_t clause = 0; clause < written->clauses.size(); ++clause) {
    bool is_tautology = false;
    for (const Literal literal : written->clauses[clause]) {
      Literal& earlier = literal_in_clause[std::abs(literal)];
      if (earlier == 0) kept.push_back(literal);
      if (earlier == -literal) is_tautology = true;
      earlier = literal;
    }
    if (!is_tautology) wired.clauses.push_row(kept);
    for (const Literal literal : kept) literal_in_clause[std::abs(literal)] = 0;
    kept.clear();
  }
  return wired;
}

std::uint64_t whole_number(const std::string& name, const std::string& text, std::uint64_t least,
                           std::uint64_t most) {
  std::uint64_t number = 0;
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, number);
  if (error != std::errc() || stop != end || number < least || number > most) {
    throw UserError(
        fmt::format("{} must be a whole number from {} to {}, not '{}'", name, least, most, text));
  }
  return number;
}

}  // namespace oscillon::bench
