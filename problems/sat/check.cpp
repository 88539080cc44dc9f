#include "problems/sat/check.hpp"

#include <algorithm>
#include <limits>

#include "problems/sat/literals.hpp"

namespace oscillon {
namespace {

/// Counts each clause's true literals, in a type that is wide enough for the longest.
template <class Count>
class ClauseCost final : public Cost {
 public:
  ClauseCost(const Constraints& clauses, NodeId variables)
      : occurrences_(
            Jagged<std::uint32_t>::grouped(variables, [&](auto add) { list_occurrences(clauses, add); })),
        true_literals_(clauses.size()) {}

  std::int64_t reset(std::span<const Value> values) override {
    std::ranges::fill(true_literals_, 0);
    for (NodeId variable = 0; variable < values.size(); ++variable) {
      for (const std::uint32_t occurrence : occurrences_[variable]) {
        if (occurrence % 2 == values[variable]) ++true_literals_[occurrence / 2];
      }
    }
    return std::ranges::count(true_literals_, 0);
  }

  std::int64_t change(std::span<const Value> values, NodeId variable, Value old_value) override {
    if (values[variable] == old_value) return 0;
    Count* true_literals = true_literals_.data();
    std::int64_t rise = 0;
    // One loop for both signs, since the end of each cannot be predicted.
    for (const std::uint32_t occurrence : occurrences_[variable]) {
      const std::uint32_t gains = (occurrence ^ old_value) % 2;
      const std::uint32_t before = true_literals[occurrence / 2];
      const std::uint32_t now = before + 2 * gains - 1;
      true_literals[occurrence / 2] = static_cast<Count>(now);
      rise += (now == 0 ? 1 : 0) - (before == 0 ? 1 : 0);
    }
    return rise;
  }

  void expect(std::span<const Value> /*values*/, std::span<const Change> changes) const override {
    const auto& [starts, items] = occurrences_;
    for (const Change& change : changes) __builtin_prefetch(&starts[change.variable]);
    for (const Change& change : changes) {
      __builtin_prefetch(items.data() + starts[change.variable]);
      __builtin_prefetch(items.data() + starts[change.variable + 1]);
    }
    if (true_literals_.size() * sizeof(Count) <= kMostBytesInCache) return;
    for (const Change& change : changes) {
      for (const std::uint32_t occurrence : occurrences_[change.variable])
        __builtin_prefetch(&true_literals_[occurrence / 2]);
    }
  }

 private:
  static constexpr std::size_t kMostBytesInCache = std::size_t{1} << 17;

  static void list_occurrences(const Constraints& clauses, const auto& add) {
    for (std::uint32_t clause = 0; clause < clauses.size(); ++clause) {
      for (const auto [variable, value] : clauses[clause]) add(variable, 2 * clause + value);
    }
  }

  /// By variable: each clause that holds it, above the value that fulfils that.
  Jagged<std::uint32_t> occurrences_;
  std::vector<Count> true_literals_;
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

std::uint32_t count_empty_clauses(const Cnf& cnf) {
  std::uint32_t count = 0;
  for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause)
    count += cnf.clauses[clause].empty() ? 1 : 0;
  return count;
}

void list_clauses(const Cnf& cnf, std::size_t first, std::size_t end, Constraints& clauses) {
  for (std::size_t clause = first; clause < end; ++clause) {
    for (const Literal literal : cnf.clauses[clause])
      clauses.items.push_back({variable_of(literal), value_of(literal)});
    clauses.end_row();
  }
}

std::unique_ptr<Cost> follow_clauses(const Constraints& clauses, NodeId variables) {
  const auto is_long = [](auto start, auto end) {
    return end - start > std::numeric_limits<std::uint8_t>::max();
  };
  if (std::ranges::adjacent_find(clauses.starts, is_long) != clauses.starts.end())
    return std::make_unique<ClauseCost<std::uint32_t>>(clauses, variables);
  return std::make_unique<ClauseCost<std::uint8_t>>(clauses, variables);
}

}  // namespace oscillon
