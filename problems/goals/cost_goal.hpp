#pragma once

#include <memory>
#include <optional>

#include "problems/goals/cost.hpp"
#include "problems/goals/goal.hpp"

namespace oscillon {

/// Enters changes in a ledger, and replaces `rises` with what each added to the cost. The owner of a share
/// needs only the changes of that share's variables, and the shares' rises add up picosecond by picosecond.
void replay_changes(std::span<const Record> changes, Ledger& ledger, Cost& cost,
                    std::vector<std::int64_t>& rises);

/// Seeks values of low cost, for any AssignmentKind. It replays each batch, sums the rises to find the
/// picoseconds that set a record, and goes back to those through the ledger. Only the summing needs all
/// shares.
class CostGoal : public Goal {
 public:
  /// The problem is solved by the first picosecond that ends with all additions in force, and with a cost
  /// that its kind finds low enough.
  explicit CostGoal(GoalSetup setup);

  void follow(std::span<const Record> changes) override;
  /// The best cost starts anew.
  void admit(Time time) override;

  [[nodiscard]] bool is_settled() const override { return settled_.has_value(); }
  [[nodiscard]] std::string progress() const override;
  [[nodiscard]] Answer answer() const override;
  /// At the first picosecond that ended with the best cost since the latest addition. There is none if that
  /// was before a checkpoint that did not keep the values, until that cost is met again.
  [[nodiscard]] std::optional<Best> best() const override;

 protected:
  [[nodiscard]] GoalNotes notes() const override;
  /// Settles the run as it stands, unless it is settled.
  void refute(Time time);

 private:
  struct Settlement {
    Status status;
    Time time;
    Score score;
    std::size_t admitted;
  };

  [[nodiscard]] bool is_solved_at(std::int64_t cost) const {
    return cost <= enough_ && admitted_ == additions_.size();
  }
  void follow_those_in_force();
  /// The ledger may be further on.
  void end_picosecond(Time time);
  void mark_the_best();

  Problem problem_;
  std::vector<Addition> additions_;
  std::size_t admitted_;
  std::int64_t enough_;
  bool keep_going_;
  /// With the additions in force.
  Problem followed_;
  std::unique_ptr<Cost> cost_;
  /// The picosecond of an addition, until the changes that follow it are known.
  std::optional<Time> admitted_at_;
  std::optional<Time> best_time_;
  bool best_is_marked_ = true;
  std::optional<Settlement> settled_;
};

}  // namespace oscillon
