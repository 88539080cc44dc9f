#include "io/problems/sat/read_cnf.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <limits>

#include "io/text/words.hpp"
#include "model/ids.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kMaxLiterals = std::numeric_limits<std::uint32_t>::max();
/// A header is believed only this far before the clauses are seen.
constexpr std::size_t kMostClausesReserved = std::size_t{1} << 21;

void check_end(const Scanner& in, const DimacsHeader& header, const Cnf& cnf, std::uint64_t last_line) {
  if (cnf.clauses.items.size() != cnf.clauses.starts.back()) {
    throw UserError(in.name(), last_line, "the last clause does not end in 0: the file may be cut short");
  }
  if (cnf.clauses.size() == header.constraints) return;
  throw UserError(
      in.name(), header.line,
      fmt::format("the header promises {} clauses, but the file holds {}{}", header.constraints,
                  cnf.clauses.size(),
                  in.stopped_at_percent_line()
                      ? fmt::format(" before the '%' on line {}, which ends it", in.line())
                      : ": it is cut short, a clause lacks its closing 0, or the header is wrong"));
}

}  // namespace

std::string objection_to_length(std::span<const Literal> clause, std::uint32_t longest) {
  std::vector<Literal> distinct(clause.begin(), clause.end());
  std::ranges::sort(distinct);
  distinct.erase(std::unique(distinct.begin(), distinct.end()), distinct.end());
  const auto has_opposite = [&](Literal literal) { return std::ranges::binary_search(distinct, -literal); };
  if (distinct.size() <= longest || std::ranges::any_of(distinct, has_opposite)) return "";
  return fmt::format(
      "this clause has {} literals, but the chosen system takes at most {}; --system sat takes any length",
      distinct.size(), longest);
}

bool at_cnf_word(Scanner& in) {
  return is_keyword(in.word(), {"cnf"});
}

Cnf read_cnf(Scanner& in, std::uint32_t longest_clause, const std::optional<Numbering>& joins) {
  constexpr DimacsTerms kTerms{"variables", "clauses", kMaxNodes, true};
  const DimacsHeader header = read_dimacs_header(in, kTerms);
  refuse_new_variables(in, header, kTerms, joins);
  Cnf cnf{header.variables, {}};
  auto& [starts, literals] = cnf.clauses;
  const std::size_t expected = std::min<std::size_t>(header.constraints, kMostClausesReserved);
  starts.reserve(expected + 1);
  literals.reserve(3 * expected);

  in.stop_at_percent_line();
  std::uint64_t last_line = header.line;
  std::uint64_t clause_line = header.line;
  while (in.find_word()) {
    if (in.initial() == 'p' || in.initial() == 'P') refuse_word_after_header(in, "a literal");
    const std::int64_t literal = in.take_integer("a literal");
    last_line = in.line();
    if (cnf.clauses.size() == header.constraints) {
      in.fail(fmt::format("the header promises {} clauses, but another one starts here{}", header.constraints,
                          literal == 0 ? ": a 0 on its own is an empty clause" : ""));
    }
    const std::span<const Literal> clause = std::span(literals).subspan(starts.back());
    if (clause.empty()) clause_line = last_line;
    if (literal == 0) {
      if (clause.size() > longest_clause) {
        if (const std::string cause = objection_to_length(clause, longest_clause); !cause.empty())
          throw UserError(in.name(), clause_line, cause);
      }
      cnf.clauses.end_row();
      continue;
    }
    if (std::abs(literal) > header.variables) {
      in.fail(fmt::format("literal {} is out of range: the header declares {} variables", literal,
                          header.variables));
    }
    if (clause.size() == kMaxClauseLength) {
      in.fail(fmt::format("this clause passes the limit of {} literals", kMaxClauseLength));
    }
    if (literals.size() == kMaxLiterals) {
      in.fail(fmt::format("the formula passes the limit of {} literals", kMaxLiterals));
    }
    literals.push_back(static_cast<Literal>(literal));
  }
  check_end(in, header, cnf, last_line);
  return cnf;
}

}  // namespace oscillon
