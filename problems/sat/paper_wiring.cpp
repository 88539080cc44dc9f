#include "problems/sat/paper_wiring.hpp"

#include <utility>

#include "problems/sat/added_clause.hpp"
#include "problems/sat/literals.hpp"
#include "problems/sat/variable_lists.hpp"

namespace oscillon {

NetworkSize sat_size(const Cnf& cnf) {
  const std::uint64_t variables = cnf.variables;
  const std::uint64_t literals = cnf.clauses.items.size();
  return {.nodes = variables + cnf.clauses.size(),
          .outlets = variables + 2 * literals,
          .lists = VariableLists{cnf.variables}.count(),
          .targets = 2 * variables + 2 * literals,
          .memory_words = variables + cnf.clauses.size() + literals};
}

Network wire_sat(const Cnf& cnf) {
  const VariableLists lists{cnf.variables};
  require_list_ids(lists.count());
  Network network;
  network.variables = cnf.variables;
  network.neighbour_lists = cnf.variables;
  network.outlets.items.reserve(cnf.variables + 2 * cnf.clauses.items.size());
  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    network.outlets.items.push_back(VariableLists::clauses_of(variable));
    network.end_node(kVariableRule);
  }
  for_each_clause_node(cnf, [&](NodeId /*clause*/, std::span<const Literal> literals) {
    for (const Literal literal : literals) {
      network.outlets.items.push_back(lists.setting(literal));
      network.outlets.items.push_back(lists.clauses_holding(-literal));
    }
    network.end_node(kClauseRule, {static_cast<Word>(literals.size())});
  });

  network.lists = Jagged<Target>::grouped(lists.count(), [&](auto add) {
    for (NodeId variable = 0; variable < cnf.variables; ++variable) {
      const auto positive = static_cast<Literal>(variable + 1);
      add(lists.setting(-positive), Target{variable, SatVariable::kSetFalse});
      add(lists.setting(positive), Target{variable, SatVariable::kSetTrue});
    }
    for_each_clause_node(cnf, [&](NodeId clause, std::span<const Literal> literals) {
      for (std::uint32_t position = 0; position < literals.size(); ++position) {
        const Literal literal = literals[position];
        // The input for a false variable; a true one's code of 1 turns it into the other.
        const auto news = literal > 0 ? SatClause::kIsFalse : SatClause::kIsTrue;
        add(VariableLists::clauses_of(variable_of(literal)),
            Target{clause, SatClause::input(position, news)});
        add(lists.clauses_holding(literal), Target{clause, SatClause::input(position, SatClause::kBreak)});
      }
    });
  });
  return network;
}

Network wire_growing_sat(const Problem& cnf, std::span<const Addition> additions) {
  Network network = wire_sat(joined(cnf, additions).as<Cnf>());
  const Jagged<Word> plain = std::exchange(network.settings, {});
  const NodeId first_added = network.variables + count_clause_nodes(cnf.as<Cnf>());
  NodeId node = 0;
  for (; node < first_added; ++node) network.settings.push_row(plain[node]);
  for (Word number = 1; number <= additions.size(); ++number) {
    const NodeId end = node + count_clause_nodes(additions[number - 1].constraints.as<Cnf>());
    for (; node < end; ++node) {
      network.rules[node] = AddedClause::kRule;
      network.settings.push_row({plain[node].front(), number});
    }
  }
  return network;
}

}  // namespace oscillon
