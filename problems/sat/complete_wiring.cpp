#include "problems/sat/complete_wiring.hpp"

#include "problems/sat/complete_rules.hpp"
#include "problems/sat/literals.hpp"
#include "problems/sat/variable_lists.hpp"

namespace oscillon {
namespace {

constexpr RuleIndex kProofRule = 2;

/// After the variables' lists come two for the global events, which all clauses share.
struct GlobalLists {
  std::size_t first;

  [[nodiscard]] std::size_t end() const { return first + 2; }
  [[nodiscard]] ListId all_clauses() const { return static_cast<ListId>(first); }
  [[nodiscard]] ListId all_nodes() const { return static_cast<ListId>(first + 1); }
};

}  // namespace

NetworkSize complete_sat_size(const Cnf& cnf) {
  const std::uint64_t variables = cnf.variables;
  const std::uint64_t clauses = cnf.clauses.size();
  const std::uint64_t literals = cnf.clauses.items.size();
  return {.nodes = variables + clauses + 1,
          .outlets = variables + 2 * clauses + 2 * literals + 1,
          .lists = GlobalLists{VariableLists{cnf.variables}.count()}.end(),
          .targets = 3 * variables + 2 * clauses + 2 * literals + 1,
          .memory_words = 4 * variables + 2 * clauses + literals + 2};
}

Network wire_complete_sat(const Cnf& cnf) {
  const VariableLists lists{cnf.variables};
  const GlobalLists global{lists.count()};
  require_list_ids(global.end());
  Network network;
  network.variables = cnf.variables;
  network.neighbour_lists = cnf.variables;
  std::vector<ListId>& outlets = network.outlets.items;
  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    outlets.push_back(VariableLists::clauses_of(variable));
    network.end_node(kVariableRule);
  }
  for_each_clause_node(cnf, [&](NodeId /*clause*/, std::span<const Literal> literals) {
    outlets.push_back(global.all_clauses());
    outlets.push_back(global.all_nodes());
    for (const Literal literal : literals) {
      outlets.push_back(lists.setting(literal));
      outlets.push_back(lists.clauses_holding(-literal));
    }
    network.end_node(kClauseRule, {static_cast<Word>(literals.size())});
  });
  outlets.push_back(global.all_clauses());
  network.end_node(kProofRule);

  // Each target has the first of its inputs, which the code of an output turns into the others.
  network.lists = Jagged<Target>::grouped(global.end(), [&](auto add) {
    for (NodeId node = 0; node < network.size(); ++node) add(global.all_nodes(), Target{node, kHearDecision});
    for (NodeId variable = 0; variable < cnf.variables; ++variable) {
      const auto positive = static_cast<Literal>(variable + 1);
      for (const Literal literal : {-positive, positive}) {
        add(lists.setting(literal),
            Target{variable, CompleteVariable::input(CompleteVariable::kSet, value_of(literal))});
      }
    }
    for_each_clause_node(cnf, [&](NodeId clause, std::span<const Literal> literals) {
      add(global.all_clauses(), Target{clause, kHearDecision});
      for (std::uint32_t position = 0; position < literals.size(); ++position) {
        const Literal literal = literals[position];
        const auto news = literal > 0 ? CompleteClause::kIsFalse : CompleteClause::kIsTrue;
        add(VariableLists::clauses_of(variable_of(literal)),
            Target{clause, CompleteClause::input(position, news)});
        add(lists.clauses_holding(literal),
            Target{clause, CompleteClause::input(position, CompleteClause::kBreak)});
      }
    });
  });
  return network;
}

}  // namespace oscillon
