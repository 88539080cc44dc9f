#pragma once

#include <map>
#include <span>
#include <string>
#include <vector>

#include "problems/answer.hpp"
#include "problems/goals/ledger.hpp"
#include "problems/goals/port_tally.hpp"
#include "problems/problem.hpp"

namespace oscillon {

struct GoalSetup {
  Problem problem;
  Standing standing;
  /// When it begins to follow.
  Time time = 0;
  /// Whether a solution leaves the run unsettled.
  bool keep_going = false;
  ProblemOptions options = {};
  /// The system's.
  std::map<std::string, double> parameters = {};
  std::vector<Addition> additions = {};
  /// How many of them are in force.
  std::size_t admitted = 0;
};

inline Answer answer_at(Score score, Status status) {
  return {status, std::move(score.values), score.cost, score.best_cost, score.flips, score.digest};
}

/// Stands outside the network, follows its variables, and says what they have come to.
class Goal {
 public:
  struct Best {
    std::int64_t cost;
    /// As in an answer.
    std::vector<Value> values;
    /// When it was first reached, if that is kept.
    std::optional<Time> time;
  };

  explicit Goal(Score score) : ledger_(std::move(score)) {}
  virtual ~Goal() = default;

  /// Takes the value changes of some whole picoseconds, in model order.
  virtual void follow(std::span<const Record> changes) = 0;
  /// Takes a signal: the one way in which a node that is no variable speaks to the outside.
  virtual void hear(const Record& /*signal*/) {}
  /// Takes the emissions since the last such call, if its kind counts them.
  virtual void count(std::span<const PortCount> /*emissions*/) {}
  /// Puts the next addition in force from the start of this picosecond.
  virtual void admit(Time /*time*/) {}
  void note_restart() { ledger_.score().flips_since_restart = 0; }

  [[nodiscard]] const Score& score() const { return ledger_.score(); }
  /// The cost after each of the changes last followed; empty if there is no cost.
  [[nodiscard]] std::span<const std::int64_t> costs() const { return costs_; }
  /// Whether the run is to stop. The answer then stays as it is.
  [[nodiscard]] virtual bool is_settled() const = 0;
  /// The best so far, if there is any.
  [[nodiscard]] virtual std::optional<Best> best() const { return std::nullopt; }
  /// A few words for the line of progress, or none.
  [[nodiscard]] virtual std::string progress() const = 0;
  /// Checks it from scratch, and throws std::logic_error if that fails.
  [[nodiscard]] virtual Answer answer() const = 0;
  [[nodiscard]] Standing standing() const { return {score(), notes()}; }

 protected:
  [[nodiscard]] virtual GoalNotes notes() const = 0;

  Ledger ledger_;
  std::vector<std::int64_t> costs_;
};

}  // namespace oscillon
