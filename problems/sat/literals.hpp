#pragma once

#include <cstdlib>

#include "model/ids.hpp"
#include "problems/sat/cnf.hpp"

namespace oscillon {

// In a network with a node for each variable and each clause, their rules come first.
inline constexpr RuleIndex kVariableRule = 0;
inline constexpr RuleIndex kClauseRule = 1;

/// Variables count from 0 as nodes.
inline NodeId variable_of(Literal literal) {
  return static_cast<NodeId>(std::abs(literal)) - 1;
}

/// The value that makes a literal true.
inline Value value_of(Literal literal) {
  return literal > 0 ? 1 : 0;
}

/// Numbers the literals from 0: twice the variable, plus the value that makes it true.
inline std::uint32_t index_of(Literal literal) {
  return 2 * variable_of(literal) + value_of(literal);
}

/// Calls visit(node, literals) for each clause that a search can work on, without its repeated literals.
/// Tautologies and empty clauses are left out, and the rest are numbered on from the variables.
void for_each_clause_node(const Cnf& cnf, const auto& visit) {
  NodeId node = cnf.variables;
  std::vector<bool> seen(2 * std::size_t{cnf.variables});
  std::vector<Literal> distinct;
  for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
    bool tautology = false;
    distinct.clear();
    for (const Literal literal : cnf.clauses[clause]) {
      tautology = tautology || seen[index_of(-literal)];
      if (!seen[index_of(literal)]) distinct.push_back(literal);
      seen[index_of(literal)] = true;
    }
    for (const Literal literal : distinct) seen[index_of(literal)] = false;
    if (!tautology && !distinct.empty()) visit(node++, std::span<const Literal>(distinct));
  }
}

inline NodeId count_clause_nodes(const Cnf& cnf) {
  NodeId count = 0;
  for_each_clause_node(cnf, [&](NodeId /*node*/, std::span<const Literal> /*literals*/) { ++count; });
  return count;
}

/// One literal of one clause.
struct Occurrence {
  NodeId clause;
  std::uint32_t position;
  bool is_negated;
};

inline Jagged<Occurrence> occurrences_by_variable(const Cnf& cnf) {
  return Jagged<Occurrence>::grouped(cnf.variables, [&](auto add) {
    for_each_clause_node(cnf, [&](NodeId clause, std::span<const Literal> literals) {
      for (std::uint32_t position = 0; position < literals.size(); ++position) {
        add(variable_of(literals[position]), Occurrence{clause, position, literals[position] < 0});
      }
    });
  });
}

}  // namespace oscillon
