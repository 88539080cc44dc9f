#include "problems/sat/relaxation_wiring.hpp"

#include "problems/sat/literals.hpp"
#include "problems/sat/relaxation_rules.hpp"

namespace oscillon {

NetworkSize relaxation_size(const Cnf& cnf) {
  const std::uint64_t variables = cnf.variables;
  const std::uint64_t literals = cnf.clauses.items.size();
  return {.nodes = variables + cnf.clauses.size(),
          .outlets = variables + literals,
          .lists = 2 * variables,
          .targets = variables + literals,
          .memory_words = variables * RelaxationVariable::Node::words_for(0) +
                          cnf.clauses.size() * RelaxationClause::Node::words_for(0) + literals};
}

// A variable has two lists, like the columns of the circuit: one carries its value to its clauses, and they
// share the other to tell it that it is wrong.
Network wire_relaxation(const Cnf& cnf) {
  const Jagged<Occurrence> occurrences = occurrences_by_variable(cnf);
  Network network;
  network.variables = cnf.variables;
  network.neighbour_lists = cnf.variables;
  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    for (const auto [clause, position, is_negated] : occurrences[variable]) {
      // The input for a false variable; a true one's code of 1 turns it into the other.
      const auto news = is_negated ? RelaxationClause::kIsTrue : RelaxationClause::kIsFalse;
      network.lists.items.push_back({clause, RelaxationClause::input(position, news)});
    }
    network.lists.end_row();
    network.outlets.items.push_back(variable);
    network.end_node(kVariableRule);
  }
  for (NodeId variable = 0; variable < cnf.variables; ++variable)
    network.lists.push_row({Target{variable, RelaxationVariable::kWrong}});
  for_each_clause_node(cnf, [&](NodeId /*clause*/, std::span<const Literal> literals) {
    for (const Literal literal : literals)
      network.outlets.items.push_back(cnf.variables + variable_of(literal));
    network.end_node(kClauseRule, {static_cast<Word>(literals.size())});
  });
  return network;
}

}  // namespace oscillon
