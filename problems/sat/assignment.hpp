#pragma once

#include <span>
#include <vector>

#include "problems/sat/literals.hpp"

namespace oscillon {

/// The values of a sequential search, and the clauses that they violate. Literals are numbered by index_of().
///
/// What a search caches is up to its tally, which is told of each change:
///
///     void rests_on(NodeId variable);                   // a clause now has this one true literal alone
///     void rests_no_more(NodeId variable);
///     void violated(const Assignment&, std::uint32_t clause);
///     void fulfilled(const Assignment&, std::uint32_t clause);
class Assignment {
 public:
  Assignment(const Cnf& cnf, std::span<const Value> start) : values_(start.begin(), start.end()) {
    for_each_clause_node(cnf, [&](NodeId /*node*/, std::span<const Literal> literals) {
      for (const Literal literal : literals) literals_.items.push_back(index_of(literal));
      literals_.end_row();
    });
    clauses_by_literal_ = Jagged<std::uint32_t>::grouped(2 * std::size_t{cnf.variables}, [&](auto add) {
      for (std::uint32_t clause = 0; clause < literals_.size(); ++clause) {
        for (const std::uint32_t literal : literals_[clause]) add(literal, clause);
      }
    });
    clauses_.resize(literals_.size());
    for (std::uint32_t clause = 0; clause < literals_.size(); ++clause) {
      Clause& counts = clauses_[clause];
      for (const std::uint32_t literal : literals_[clause]) {
        if (start[literal / 2] != literal % 2) continue;
        ++counts.true_literals;
        counts.mark ^= literal / 2;
      }
      if (counts.true_literals == 0) list_violated(clause);
    }
  }

  /// Brings an empty tally up to date.
  void fill(auto& tally) const {
    for (const std::uint32_t clause : violated_) tally.violated(*this, clause);
    for (const Clause counts : clauses_) {
      if (counts.true_literals == 1) tally.rests_on(counts.mark);
    }
  }

  [[nodiscard]] NodeId variables() const { return static_cast<NodeId>(values_.size()); }
  [[nodiscard]] std::span<const std::uint32_t> violated() const { return violated_; }
  [[nodiscard]] std::span<const std::uint32_t> literals_of(std::uint32_t clause) const {
    return literals_[clause];
  }
  [[nodiscard]] std::uint32_t false_literal_of(NodeId variable) const {
    return 2 * variable + 1 - values_[variable];
  }
  [[nodiscard]] std::size_t occurrences_of(NodeId variable) const {
    const std::size_t row = 2 * std::size_t{variable};
    return clauses_by_literal_[row].size() + clauses_by_literal_[row + 1].size();
  }

  /// The literal must be false.
  void make_true(std::uint32_t literal, auto& tally) {
    const NodeId variable = literal / 2;
    const auto gaining = clauses_by_literal_[literal];
    const auto losing = clauses_by_literal_[literal ^ 1];
    for (const std::uint32_t clause : gaining) __builtin_prefetch(&clauses_[clause]);
    for (const std::uint32_t clause : losing) __builtin_prefetch(&clauses_[clause]);
    values_[variable] = static_cast<std::uint8_t>(literal % 2);
    for (const std::uint32_t clause : gaining) {
      Clause& counts = clauses_[clause];
      if (counts.true_literals == 0) {
        unlist_violated(clause);
        tally.fulfilled(*this, clause);
        tally.rests_on(variable);
      } else if (counts.true_literals == 1) {
        tally.rests_no_more(counts.mark);
      }
      ++counts.true_literals;
      counts.mark ^= variable;
    }
    for (const std::uint32_t clause : losing) {
      Clause& counts = clauses_[clause];
      --counts.true_literals;
      counts.mark ^= variable;
      if (counts.true_literals == 0) {
        list_violated(clause);
        tally.rests_no_more(variable);
        tally.violated(*this, clause);
      } else if (counts.true_literals == 1) {
        tally.rests_on(counts.mark);
      }
    }
  }

 private:
  struct Clause {
    std::uint32_t true_literals = 0;
    /// Its true variables, XORed; or, while it has none, its place among the violated.
    std::uint32_t mark = 0;
  };

  void list_violated(std::uint32_t clause) {
    clauses_[clause].mark = static_cast<std::uint32_t>(violated_.size());
    violated_.push_back(clause);
  }

  void unlist_violated(std::uint32_t clause) {
    const std::uint32_t place = clauses_[clause].mark;
    clauses_[violated_.back()].mark = place;
    violated_[place] = violated_.back();
    violated_.pop_back();
    clauses_[clause].mark = 0;
  }

  std::vector<std::uint8_t> values_;
  Jagged<std::uint32_t> literals_;
  Jagged<std::uint32_t> clauses_by_literal_;
  std::vector<Clause> clauses_;
  std::vector<std::uint32_t> violated_;
};

}  // namespace oscillon
