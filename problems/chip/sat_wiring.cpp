#include "problems/chip/sat_wiring.hpp"

#include <stdexcept>
#include <unordered_map>

#include "problems/chip/node.hpp"
#include "problems/sat/literals.hpp"

// 3-SAT on the prototype chip (Mostafa, Müller and Indiveri, 2015, Figure 9a). A clause in state i < 3 last
// heard that its literal i is false.

namespace oscillon {
namespace {

constexpr std::uint32_t kFulfilled = kChipClauseLength;
constexpr std::uint32_t kClauseStates = kChipClauseLength + 1;

}  // namespace

NetworkSize chip_sat_size(const Cnf& cnf) {
  // No table by variable: the size decides whether there is memory for one.
  std::unordered_map<Literal, std::uint32_t> holders;
  std::uint64_t clauses = 0;
  for_each_clause_node(cnf, [&](NodeId /*clause*/, std::span<const Literal> literals) {
    ++clauses;
    for (const Literal literal : literals) ++holders[literal];
  });
  std::uint64_t targets = clauses;
  for (const auto& [literal, count] : holders) targets += count * (std::uint64_t{2} + count);
  const std::uint64_t outlets = 2 * std::uint64_t{cnf.variables} + kClauseStates * clauses;
  return {.nodes = cnf.variables + clauses,
          .outlets = outlets,
          .lists = outlets,
          .targets = targets,
          .memory_words = cnf.variables + clauses};
}

std::uint64_t chip_sat_cells(const Cnf& cnf) {
  return cnf.variables + kClauseStates / 2 * std::uint64_t{count_clause_nodes(cnf)};
}

// Every output has a list of its own. Clauses cannot share those of a literal, since each leaves itself out.
Network wire_chip_sat(const Cnf& cnf) {
  const Jagged<Occurrence> occurrences = occurrences_by_variable(cnf);
  Network network;
  std::vector<Target>& targets = network.lists.items;
  const auto end_output = [&] {
    network.outlets.items.push_back(network.lists.size());
    network.lists.end_row();
  };

  for (NodeId variable = 0; variable < cnf.variables; ++variable) {
    for (const bool value : {false, true}) {
      for (const auto [clause, position, is_negated] : occurrences[variable]) {
        if (position >= kChipClauseLength) throw std::logic_error("a clause is too long for the chip");
        targets.push_back({clause, allowing(kFulfilled) + (value != is_negated ? 0 : allowing(position))});
      }
      end_output();
    }
    network.end_node(kChipVariableRule, {2});
  }
  network.variables = cnf.variables;
  network.neighbour_lists = network.lists.size();

  for_each_clause_node(cnf, [&](NodeId clause, std::span<const Literal> literals) {
    for (const Literal literal : literals) {
      targets.push_back({variable_of(literal), allowing(value_of(literal))});
      for (const Occurrence other : occurrences[variable_of(literal)]) {
        if (other.clause != clause && other.is_negated == (literal < 0))
          targets.push_back({other.clause, allowing(kFulfilled)});
      }
      end_output();
    }
    for (std::size_t unused = literals.size(); unused < kChipClauseLength; ++unused) end_output();
    // A fulfilled clause must hear so again before its next tick.
    targets.push_back({clause, allowing(kFulfilled - 1)});
    end_output();
    network.end_node(kChipNodeRule, {kClauseStates});
  });
  return network;
}

}  // namespace oscillon
