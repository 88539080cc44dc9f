#pragma once

#include <memory>
#include <vector>

#include "experiment/run/run.hpp"
#include "experiment/systems/baseline.hpp"
#include "problems/assignment_kind.hpp"
#include "problems/goals/best_keeper.hpp"

namespace oscillon {

/// A baseline's search, in this process alone. Its cycle is a flip, and a step makes a few thousand.
class BaselineRun final : public Run {
 public:
  BaselineRun(const Baseline& baseline, Task task, const Standing& start);

  StepReport step(const StepOrders& orders) override;
  Wishes agree(Wishes own, const std::string& failure) override;

  [[nodiscard]] Cycle cycle() const override { return static_cast<Cycle>(now_.flips.count); }
  [[nodiscard]] bool is_settled() const override {
    return !search_ || is_exhausted_ || score_.cost <= enough_;
  }
  [[nodiscard]] const Score& score() const override { return score_; }
  [[nodiscard]] Holding holding() const override { return {}; }
  RunProgress progress() override;
  Result result() override;

 private:
  Task task_;
  /// What the search works on.
  Task open_task_;
  const AssignmentKind& kind_;
  std::int64_t enough_;
  Score score_;
  Outcome now_;
  BestKeeper best_;
  Cycle best_cycle_ = 0;
  /// Whether all that is still violated is beyond any flip.
  bool is_exhausted_ = false;
  /// Null if there is plainly no solution.
  std::unique_ptr<Search> search_;
  std::vector<Search::Flip> flips_;
};

}  // namespace oscillon
