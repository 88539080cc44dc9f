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

/// For the line of progress.
std::string describe_cost(std::int64_t cost);

/// Seeks values of low cost, for any AssignmentKind. It replays each batch, sums the rises to find the
/// picoseconds that set a record, and goes back to those through the ledger. Only the summing needs all
/// shares.
class CostGoal : public Goal {
 public:
  /// The first picosecond at whose end the cost was `best_cost`, since the latest addition.
  struct Best {
    Time time;
    std::vector<Value> values;
  };

  /// The problem is solved at the end of the first picosecond with all additions in force and a cost of at
  /// most `enough`.
  explicit CostGoal(GoalSetup setup, std::int64_t enough = 0);

  void follow(std::span<const Record> changes) override;
  /// The best cost starts anew.
  void admit(Time time) override;

  [[nodiscard]] bool is_settled() const override { return settled_.has_value(); }
  [[nodiscard]] std::string progress() const override;
  [[nodiscard]] Answer answer() const override;
  /// There is none if that cost was last met before a checkpoint that did not keep the values.
  [[nodiscard]] std::optional<Best> best() const;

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
  std::unique_ptr<Cost> cost_;
  /// The picosecond of an addition, until the changes that follow it are known.
  std::optional<Time> admitted_at_;
  std::optional<Time> best_time_;
  bool best_is_marked_ = true;
  std::optional<Settlement> settled_;
};

}  // namespace oscillon
