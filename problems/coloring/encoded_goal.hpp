#pragma once

#include "problems/goals/cost_goal.hpp"

namespace oscillon {

/// Follows the formula that encodes a colouring, and answers with the colouring.
class EncodedColoringGoal final : public CostGoal {
 public:
  /// The setup has the formula.
  EncodedColoringGoal(GoalSetup setup, Problem graph, std::uint32_t colors)
      : CostGoal(std::move(setup)), graph_(std::move(graph)), colors_(colors) {}

  [[nodiscard]] Answer answer() const override;

 private:
  Problem graph_;
  std::uint32_t colors_;
};

}  // namespace oscillon
