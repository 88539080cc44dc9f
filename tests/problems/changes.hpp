#pragma once

#include "problems/assignment_kind.hpp"

namespace oscillon::testing {

using Changes = std::vector<Record>;

inline Record change(Time time, NodeId node, Value value, StepKind kind = StepKind::kTick) {
  return {{time, kind, node, 0, 0}, node, value};
}

inline GoalSetup setup_at(const Problem& problem, std::vector<Value> values) {
  return {problem, standing_at(problem, std::move(values))};
}

}  // namespace oscillon::testing
