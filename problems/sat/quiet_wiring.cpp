#include "problems/sat/quiet_wiring.hpp"

#include <string>

#include "problems/sat/literals.hpp"
#include "problems/sat/quiet_rules.hpp"

namespace oscillon {
namespace {

void require_ports(std::size_t count, std::uint32_t most, const char* what) {
  if (count > most) {
    throw UserError("sat-quiet takes at most " + std::to_string(most) + what);
  }
}

}  // namespace

NetworkSize quiet_sat_size(const Cnf& cnf) {
  const std::uint64_t variables = cnf.variables;
  const std::uint64_t literals = cnf.clauses.items.size();
  return {.nodes = variables + cnf.clauses.size(),
          .outlets = variables + 2 * literals,
          .lists = variables + 2 * literals,
          .targets = 3 * literals,
          .memory_words = 2 * variables + 4 * std::uint64_t{cnf.clauses.size()} + literals};
}

// Each outlet has a list of its own: one from a variable to all its clauses, and for each occurrence one
// each way between the two.
Network wire_quiet_sat(const Cnf& cnf) {
  const Jagged<Occurrence> occurrences = occurrences_by_variable(cnf);
  Network network;
  network.variables = cnf.variables;
  network.neighbour_lists = cnf.variables;
  const auto add_private_outlet = [&](Target target) {
    network.outlets.items.push_back(network.lists.size());
    network.lists.push_row({target});
  };

  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    require_ports(occurrences[variable].size(), QuietVariable::kMaxClauses, " clauses for a variable");
    for (const Occurrence occurrence : occurrences[variable]) {
      // The input for a false variable; a true one's code of 1 turns it into the other.
      const auto news = occurrence.is_negated ? QuietClause::kIsTrue : QuietClause::kIsFalse;
      network.lists.items.push_back({occurrence.clause, QuietClause::input(occurrence.position, news)});
    }
    network.lists.end_row();
  }
  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    network.outlets.items.push_back(variable);
    for (const Occurrence occurrence : occurrences[variable]) {
      add_private_outlet({occurrence.clause, QuietClause::input(occurrence.position, QuietClause::kAnswer)});
    }
    network.end_node(kVariableRule, {static_cast<Word>(occurrences[variable].size())});
  }

  std::vector<std::uint32_t> clauses_seen(cnf.variables);
  std::vector<Word> signs;
  for_each_clause_node(cnf, [&](NodeId /*clause*/, std::span<const Literal> literals) {
    require_ports(literals.size(), QuietClause::kMaxLength, " literals in a clause");
    signs.clear();
    for (const Literal literal : literals) {
      add_private_outlet({variable_of(literal), QuietVariable::input(clauses_seen[variable_of(literal)]++)});
      signs.push_back(literal < 0 ? 1 : 0);
    }
    network.end_node(kClauseRule, signs);
  });
  return network;
}

}  // namespace oscillon
