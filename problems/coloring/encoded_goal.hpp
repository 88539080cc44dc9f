#pragma once

#include "problems/goals/cost_goal.hpp"

namespace oscillon {

/// Follows the formula that encodes a colouring, and answers with the colouring.
class EncodedColoringGoal final : public CostGoal {
 public:
  /// The setup's problem is the graph, and its jury has the formula.
  EncodedColoringGoal(const GoalSetup& setup, std::uint32_t colors)
      : CostGoal(setup), graph_(setup.problem), colors_(colors) {}

  [[nodiscard]] Answer answer(Outcome outcome) const override;

 private:
  Problem graph_;
  std::uint32_t colors_;
};

}  // namespace oscillon
