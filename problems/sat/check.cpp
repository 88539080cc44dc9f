#include "problems/sat/check.hpp"

#include <algorithm>

#include "problems/sat/literals.hpp"

namespace oscillon {
namespace {

class ClauseCost final : public Cost {
 public:
  ClauseCost(const Constraints& clauses, NodeId variables)
      : clauses_by_literal_(Jagged<std::uint32_t>::grouped(
            2 * std::size_t{variables}, [&](auto add) { list_occurrences(clauses, add); })),
        true_literals_(clauses.size()) {}

  std::int64_t reset(std::span<const Value> values) override {
    std::ranges::fill(true_literals_, 0);
    for (std::size_t variable = 0; variable < values.size(); ++variable) {
      for (const std::uint32_t clause : clauses_by_literal_[2 * variable + values[variable]]) {
        ++true_literals_[clause];
      }
    }
    return std::ranges::count(true_literals_, 0);
  }

  std::int64_t change(std::span<const Value> values, NodeId variable, Value old_value) override {
    std::int64_t rise = 0;
    for (const std::uint32_t clause : clauses_by_literal_[2 * variable + values[variable]]) {
      rise -= true_literals_[clause]++ == 0 ? 1 : 0;
    }
    for (const std::uint32_t clause : clauses_by_literal_[2 * variable + old_value]) {
      rise += --true_literals_[clause] == 0 ? 1 : 0;
    }
    return rise;
  }

  void expect(std::span<const Value> /*values*/, std::span<const Change> changes) const override {
    const auto& [starts, clauses] = clauses_by_literal_;
    for (const Change& change : changes) __builtin_prefetch(&starts[2 * std::size_t{change.variable}]);
    for (const Change& change : changes)
      __builtin_prefetch(clauses.data() + starts[2 * std::size_t{change.variable}]);
    for (const Change& change : changes) {
      const std::size_t row = 2 * std::size_t{change.variable};
      for (std::uint32_t item = starts[row]; item < starts[row + 2]; ++item)
        __builtin_prefetch(&true_literals_[clauses[item]]);
    }
  }

 private:
  static void list_occurrences(const Constraints& clauses, const auto& add) {
    for (std::uint32_t clause = 0; clause < clauses.size(); ++clause) {
      for (const auto [variable, value] : clauses[clause]) add(2 * std::size_t{variable} + value, clause);
    }
  }

  Jagged<std::uint32_t> clauses_by_literal_;
  std::vector<std::uint32_t> true_literals_;
};

}  // namespace

std::int64_t violated_clauses(const Cnf& cnf, std::span<const Value> values) {
  const auto is_true = [&](Literal literal) { return values[variable_of(literal)] == value_of(literal); };
  std::int64_t violated = 0;
  for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
    if (std::ranges::none_of(cnf.clauses[clause], is_true)) ++violated;
  }
  return violated;
}

bool has_empty_clause(const Cnf& cnf) {
  return std::ranges::adjacent_find(cnf.clauses.starts) != cnf.clauses.starts.end();
}

void list_clauses(const Cnf& cnf, std::size_t first, std::size_t end, Constraints& clauses) {
  for (std::size_t clause = first; clause < end; ++clause) {
    for (const Literal literal : cnf.clauses[clause])
      clauses.items.push_back({variable_of(literal), value_of(literal)});
    clauses.end_row();
  }
}

std::unique_ptr<Cost> follow_clauses(const Constraints& clauses, NodeId variables) {
  return std::make_unique<ClauseCost>(clauses, variables);
}

}  // namespace oscillon
