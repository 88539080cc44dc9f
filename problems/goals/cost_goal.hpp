#pragma once

#include <optional>

#include "problems/goals/goal.hpp"

namespace oscillon {

class AssignmentKind;

/// Seeks values of low cost, for any AssignmentKind. All ranks know its score, and whether it is settled.
class CostGoal : public Goal {
 public:
  /// The problem is solved by the first picosecond that ends with all additions in force, and with a cost
  /// that its kind finds low enough.
  explicit CostGoal(const GoalSetup& setup);

  void follow(const Batch& batch) override;
  /// The best cost starts anew.
  void admit(Time time) override;
  /// At the first picosecond that ended with the best cost since the latest addition. There is none if that
  /// was before a checkpoint that did not keep the values, until that cost is met again.
  std::optional<Best> best() override;

  [[nodiscard]] bool is_settled() const override { return settled_.has_value(); }
  [[nodiscard]] std::string progress() const override;
  [[nodiscard]] Answer answer(Outcome outcome) const override;
  [[nodiscard]] GoalNotes notes() const override;

 protected:
  /// Settles the run as it stands, unless it is settled.
  void refute(Time time);

 private:
  struct Settlement {
    Status status;
    Time time;
    Score score;
    std::size_t admitted;
  };

  [[nodiscard]] Quest quest(Time begin, Time end) const;
  void take(const Lows& lows);
  void settle(Status status, Time time, Score score);

  const AssignmentKind& kind_;
  decltype(GoalSetup::check) check_;
  std::size_t additions_;
  std::size_t admitted_;
  std::int64_t enough_;
  bool keep_going_;
  /// After the last batch, and so before any addition since.
  std::int64_t shown_cost_ = 0;
  std::optional<Time> best_time_;
  std::optional<Settlement> settled_;
};

}  // namespace oscillon
