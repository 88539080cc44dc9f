#include "problems/chip/sat_wiring.hpp"

#include <algorithm>
#include <limits>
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

/// A clause tells all others with its literal that they are fulfilled. Each leaves itself out, and so has a
/// list of its own. Where those would grow out of proportion, the clauses of a common literal share one, and
/// pass over their own event.
class Holders {
 public:
  explicit Holders(const Cnf& cnf) {
    std::uint64_t literals = 0;
    for_each_clause_node(cnf, [&](NodeId /*clause*/, std::span<const Literal> clause) {
      literals += clause.size();
      for (const Literal literal : clause) ++counts_[literal];
    });
    if (targets() > std::max(kFewTargets, kMostWithOwnLists * literals))
      most_with_own_lists_ = kMostWithOwnLists;
  }

  [[nodiscard]] bool share_a_list(Literal literal) const {
    return most_with_own_lists_ == kMostWithOwnLists && counts_.at(literal) > most_with_own_lists_;
  }
  /// Of the variables' outputs, and of the clauses' for their literals.
  [[nodiscard]] std::uint64_t targets() const {
    std::uint64_t sum = 0;
    for (const auto& [literal, count] : counts_)
      sum += 2 * count + (count > most_with_own_lists_ ? count + 1 : count * count);
    return sum;
  }

 private:
  static constexpr std::uint64_t kFewTargets = 1U << 22;
  static constexpr std::uint64_t kMostWithOwnLists = 64;

  // No table by variable: the size decides whether there is memory for one.
  std::unordered_map<Literal, std::uint64_t> counts_;
  std::uint64_t most_with_own_lists_ = std::numeric_limits<std::uint64_t>::max();
};

}  // namespace

NetworkSize chip_sat_size(const Cnf& cnf) {
  const std::uint64_t clauses = count_clause_nodes(cnf);
  const std::uint64_t targets = clauses + Holders(cnf).targets();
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

  const Holders holders(cnf);
  std::unordered_map<Literal, ListId> shared_lists;
  for_each_clause_node(cnf, [&](NodeId clause, std::span<const Literal> literals) {
    for (const Literal literal : literals) {
      const bool is_shared = holders.share_a_list(literal);
      if (is_shared && !shared_lists.emplace(literal, network.lists.size()).second) {
        network.outlets.items.push_back(shared_lists[literal]);
        continue;
      }
      targets.push_back({variable_of(literal), allowing(value_of(literal))});
      for (const Occurrence other : occurrences[variable_of(literal)]) {
        if ((is_shared || other.clause != clause) && other.is_negated == (literal < 0))
          targets.push_back({other.clause, allowing(kFulfilled) + (is_shared ? echo_of(other.position) : 0)});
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
