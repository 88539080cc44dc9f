#pragma once

#include <algorithm>
#include <utility>

#include "problems/sat/assignment.hpp"

// What the sequential searches cache about each variable. See Assignment.

namespace oscillon {

/// How many clauses each flip would violate.
class BreakCounts {
 public:
  explicit BreakCounts(const Assignment& assignment) : breaks_(assignment.variables()) {
    assignment.fill(*this);
  }

  [[nodiscard]] std::uint32_t of_literal(std::uint32_t literal) const { return breaks_[literal / 2]; }

  void rests_on(NodeId variable) { ++breaks_[variable]; }
  void rests_no_more(NodeId variable) { --breaks_[variable]; }
  static void violated(const Assignment& /*assignment*/, std::uint32_t /*clause*/) {}
  static void fulfilled(const Assignment& /*assignment*/, std::uint32_t /*clause*/) {}

 private:
  std::vector<std::uint32_t> breaks_;
};

/// The variables that occur, sorted by the clauses that their flip would fulfil less those it would violate.
/// A score moves in steps of one, each a swap to the edge of its run, so the best are always at hand.
class ScoreRanking {
 public:
  explicit ScoreRanking(const Assignment& assignment) : entries_(assignment.variables()) {
    std::size_t zero = 0;
    for (NodeId variable = 0; variable < entries_.size(); ++variable)
      zero = std::max(zero, assignment.occurrences_of(variable));
    for (NodeId variable = 0; variable < entries_.size(); ++variable) {
      entries_[variable] = {static_cast<std::uint32_t>(zero), static_cast<std::uint32_t>(order_.size())};
      if (assignment.occurrences_of(variable) > 0) order_.push_back(variable);
    }
    run_starts_.resize(zero + 1, 0);
    run_starts_.resize(2 * zero + 2, static_cast<std::uint32_t>(order_.size()));
    assignment.fill(*this);
  }

  /// There must be a clause.
  [[nodiscard]] std::span<const NodeId> best() const {
    return std::span(order_).subspan(run_starts_[entries_[order_.back()].level]);
  }

  void rests_on(NodeId variable) { lower(variable); }
  void rests_no_more(NodeId variable) { raise(variable); }
  void violated(const Assignment& assignment, std::uint32_t clause) {
    for (const std::uint32_t literal : assignment.literals_of(clause)) raise(literal / 2);
  }
  void fulfilled(const Assignment& assignment, std::uint32_t clause) {
    for (const std::uint32_t literal : assignment.literals_of(clause)) lower(literal / 2);
  }

 private:
  struct Entry {
    /// Its score, shifted so that none is negative.
    std::uint32_t level;
    std::uint32_t place;
  };

  void raise(NodeId variable) { move(variable, --run_starts_[++entries_[variable].level]); }
  void lower(NodeId variable) { move(variable, run_starts_[entries_[variable].level--]++); }

  void move(NodeId variable, std::uint32_t place) {
    const std::uint32_t left = entries_[variable].place;
    const NodeId displaced = std::exchange(order_[place], variable);
    order_[left] = displaced;
    entries_[displaced].place = left;
    entries_[variable].place = place;
  }

  std::vector<Entry> entries_;
  std::vector<NodeId> order_;
  /// By level: where its variables begin in order_.
  std::vector<std::uint32_t> run_starts_;
};

}  // namespace oscillon
