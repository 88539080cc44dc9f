#pragma once

#include <stdexcept>

#include "problems/goals/cost_goal.hpp"

namespace oscillon {

/// For the complete network, whose one signal says that there is no solution. That halts the network, so no
/// change comes after it.
class ProofGoal final : public CostGoal {
 public:
  using CostGoal::CostGoal;

  void follow(const Batch& batch) override {
    CostGoal::follow(batch);
    const std::optional<Time> signal = jury_.first_signal(batch);
    if (!signal) return;
    if (score_.best_cost == 0) throw std::logic_error("a solved formula was proved unsatisfiable");
    refute(*signal);
  }
};

}  // namespace oscillon
