#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "io/checkpoint/run_state.hpp"
#include "model/objective.hpp"
#include "model/random.hpp"

namespace oscillon {

/// A run's digest is the sum of these over its value changes, so the order of summing does not matter.
inline std::uint64_t digest_of(Time time, NodeId node, Value value) {
  return subdraw(subdraw(static_cast<std::uint64_t>(time), 1), std::uint64_t{node} << 32 | value);
}

/// Stands outside the network, and follows its variables through each cycle's log of value changes.
class Monitor {
 public:
  struct Solution {
    Time time;
    Score score;
  };

  /// Without an objective, the cost stays 0 and nothing is ever solved. Nor is it while the objective is
  /// not final, but awaits further constraints.
  Monitor(std::unique_ptr<Objective> objective, Score score, bool is_final = true);
  /// Follows tours instead, and counts the last of `most_tours` as the solution, unless that is 0. The
  /// problem must outlive it.
  Monitor(const Tsp& tsp, std::uint64_t most_tours, Score score);

  /// Removes from a cycle's changes that of a node which is no variable: it has emitted *unsatisfiable*.
  void take_proof(std::vector<Record>& changes);
  /// Takes changes in model order.
  void follow(std::span<const Record> changes);
  /// Goes on with more constraints from the start of this picosecond. The best cost starts anew.
  void extend(Time time, std::unique_ptr<Objective> objective, bool is_final);
  void note_restart() { score_.flips_since_restart = 0; }

  [[nodiscard]] const Score& score() const { return score_; }
  /// The cost after each of the changes last followed; empty without an objective.
  [[nodiscard]] std::span<const std::int64_t> costs() const { return costs_; }
  /// The first picosecond at whose end no constraint was violated.
  [[nodiscard]] const std::optional<Solution>& first_solution() const { return first_solution_; }
  /// When the network proved that there is no solution.
  [[nodiscard]] std::optional<Time> proof() const { return proof_; }

 private:
  /// Fetches what a batch of changes will touch, so that the waits for memory overlap.
  void expect(std::span<const Record> changes) const;
  void end_picosecond(Time time);
  void follow_tour(const Record& change);

  std::unique_ptr<Objective> objective_;
  bool is_final_ = true;
  /// The picosecond of an extension, until the changes that follow it are known.
  std::optional<Time> extended_at_;
  const Tsp* tsp_ = nullptr;
  std::uint64_t most_tours_ = 0;
  Score score_;
  std::vector<std::int64_t> costs_;
  std::optional<Solution> first_solution_;
  std::optional<Time> proof_;
};

}  // namespace oscillon
