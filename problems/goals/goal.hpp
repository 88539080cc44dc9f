#pragma once

#include <functional>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "problems/answer.hpp"
#include "problems/goals/jury.hpp"
#include "problems/goals/port_tally.hpp"
#include "problems/goals/standing.hpp"
#include "problems/problem.hpp"

namespace oscillon {

struct GoalSetup {
  /// Of what the network's variables stand for.
  const ProblemKind& kind;
  /// It must outlive the goal.
  Jury& jury;
  /// Without its holding.
  Standing standing;
  /// When it begins to follow.
  Time time = 0;
  /// Whether a solution leaves the run unsettled.
  bool keep_going = false;
  /// A cost at or below this solves the problem.
  std::int64_t enough = 0;
  ProblemOptions options = {};
  /// The system's.
  std::map<std::string, double> parameters = {};
  /// How many there are, and how many of them are in force.
  std::size_t additions = 0;
  std::size_t admitted = 0;

  // Only rank 0 has these.
  /// The input.
  Problem problem = {};
  /// The cost of the variables' values from scratch, with so many additions in force; none if the constraints
  /// can no longer be read.
  std::function<std::optional<std::int64_t>(std::span<const Value>, std::size_t)> check = {};
};

inline Answer answer_at(Status status, Score score, Outcome outcome) {
  return {status,          std::move(outcome.values), score.cost,
          score.best_cost, outcome.flips.count,       outcome.flips.digest};
}

/// Stands outside the network, follows its variables, and says what they have come to. Every rank has one,
/// and calls the members that are not const together. What the others say may hold on rank 0 alone.
class Goal {
 public:
  struct Best {
    std::int64_t cost;
    /// As in an answer.
    std::vector<Value> values;
    /// When it was first reached, if that is kept.
    std::optional<Time> time;
  };

  explicit Goal(const GoalSetup& setup) : jury_(setup.jury), score_(setup.standing.score) {}
  Goal(const Goal&) = delete;
  Goal& operator=(const Goal&) = delete;
  virtual ~Goal() = default;

  virtual void follow(const Batch& batch) = 0;
  /// Takes the emissions since the last such call, if its kind counts them. Rank 0 is given all.
  virtual void count(std::span<const PortCount> /*emissions*/) {}
  /// Puts the next addition in force from the start of this picosecond, with which the next batch begins.
  virtual void admit(Time /*time*/) {}
  /// The best so far, if there is any. Rank 0 gets its values.
  virtual std::optional<Best> best() { return std::nullopt; }

  [[nodiscard]] const Score& score() const { return score_; }
  /// This rank's rows of the last batch's cost curve, if that was wanted.
  [[nodiscard]] std::span<const CostAt> costs() const { return costs_; }
  /// Whether the run is to stop. The answer then stays as it is.
  [[nodiscard]] virtual bool is_settled() const = 0;
  /// A few words for the line of progress, or none.
  [[nodiscard]] virtual std::string progress() const = 0;
  /// Whether answer() needs Outcome::best_values. All ranks agree.
  [[nodiscard]] virtual bool wants_best_values() const { return false; }
  /// From where the jury settled, or else stands. Checks it from scratch, and throws std::logic_error if that
  /// fails.
  [[nodiscard]] virtual Answer answer(Outcome outcome) const = 0;
  [[nodiscard]] virtual GoalNotes notes() const = 0;

 protected:
  Jury& jury_;
  Score score_;
  std::vector<CostAt> costs_;
};

}  // namespace oscillon
