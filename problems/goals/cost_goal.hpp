#pragma once

#include <optional>

#include "problems/goals/goal.hpp"

namespace oscillon {

class AssignmentKind;

/// Seeks values of low cost, for any AssignmentKind. All ranks know its score, and whether it is settled.
class CostGoal : public Goal {
 public:
  /// The problem is solved by the first picosecond that ends with all additions in force, and with a cost
  /// that is enough. If its best so far is enough, as when a run resumes with a new target, that solves it.
  explicit CostGoal(const GoalSetup& setup);

  void follow(const Batch& batch) override;
  /// The best cost starts anew.
  void admit(Time time) override;
  /// At the first picosecond that ended with the best cost since the latest addition. There is none if that
  /// was before a checkpoint that did not keep the values, until that cost is met again.
  std::optional<Best> best() override;

  [[nodiscard]] bool is_settled() const override { return settled_.has_value(); }
  [[nodiscard]] std::string progress() const override;
  [[nodiscard]] bool wants_best_values() const override;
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
    /// Whether the best cost was first reached then. The jury's best may be a later one.
    bool is_record = false;
    /// Whether the answer is the jury's best values, and not those of that time.
    bool is_by_best = false;
  };

  [[nodiscard]] bool may_settle() const;
  [[nodiscard]] Quest quest(Time begin, Time end) const;
  void take(const Lows& lows);
  void settle(const Settlement& settlement);
  /// Whether no values can be good enough since that stage has a constraint that none meet.
  [[nodiscard]] bool is_hopeless(std::size_t stage) const;
  void require_cost(std::span<const Value> values, std::int64_t cost, std::size_t admitted) const;

  const AssignmentKind& kind_;
  Problem problem_;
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
