// DIMACS CNF, and the header that it shares with graphs.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "io/problems/sat/read_cnf.hpp"
#include "tests/fuzz/properties.hpp"
#include "tests/fuzz/target.hpp"

namespace oscillon::fuzz {
namespace {

auto reader(std::uint32_t longest_clause) {
  return [longest_clause](const std::string& path) {
    Scanner in(path);
    if (!take_dimacs_mark(in) || !at_cnf_word(in)) in.fail("not a formula");
    return read_cnf(in, longest_clause, std::nullopt);
  };
}

}  // namespace

void check(const std::string& input) {
  const std::optional<Cnf> cnf = read_text(input, reader(kMaxClauseLength));
  if (!cnf) return;
  for (const Literal literal : cnf->clauses.items) {
    require(literal != 0 && std::abs(std::int64_t{literal}) <= cnf->variables, "literals are in range");
  }
  std::string clean = fmt::format("p cnf {} {}\n", cnf->variables, cnf->clauses.size());
  for (std::uint32_t clause = 0; clause < cnf->clauses.size(); ++clause) {
    clean += fmt::format("{} 0\n", fmt::join(cnf->clauses[clause], " "));
  }
  require(read_bytes(clean, reader(kMaxClauseLength)).result == cnf, "the formula is read back");
  clean.resize(input.size() % (clean.size() - 1));
  require(!read_bytes(clean, reader(kMaxClauseLength)).result, "a cut formula is refused");

  const std::optional<Cnf> limited = read_bytes(input, reader(3)).result;
  require(!limited || limited == cnf, "a limit on clauses only refuses");
}

}  // namespace oscillon::fuzz
