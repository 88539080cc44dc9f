#pragma once

#include <cstdint>
#include <limits>
#include <vector>

#include "model/random.hpp"
#include "model/record.hpp"

namespace oscillon {

/// A run's digest is the sum of these over its value changes, so the order of summing does not matter.
inline std::uint64_t digest_of(Time time, NodeId node, Value value) {
  return subdraw(subdraw(static_cast<std::uint64_t>(time), 1), std::uint64_t{node} << 32 | value);
}

/// Of some value changes. Those of the workers add up.
struct Flips {
  std::uint64_t count = 0;
  /// Those that the last restart made itself are not counted.
  std::uint64_t since_restart = 0;
  std::uint64_t digest = 0;

  void note(const Record& change) {
    ++count;
    if (change.step.kind != StepKind::kStimulus) ++since_restart;
    digest += digest_of(change.step.time, change.node, change.what);
  }
  bool operator==(const Flips&) const = default;
};

/// A best cost that any other beats.
inline constexpr std::int64_t kNoCostYet = std::numeric_limits<std::int64_t>::max();

struct Score {
  std::int64_t cost = 0;
  std::int64_t best_cost = 0;

  bool operator==(const Score&) const = default;
};

/// What a goal must remember beside the score, in its own order. Every goal can start from none.
struct GoalNotes {
  std::vector<std::int64_t> numbers;
  std::vector<std::vector<Word>> lists;

  [[nodiscard]] bool empty() const { return numbers.empty() && lists.empty(); }
  bool operator==(const GoalNotes&) const = default;
};

/// The values of some variables, in any order.
struct Holding {
  std::vector<NodeId> variables;
  std::vector<Value> values;
  /// When the best cost was first reached. Empty if the goal keeps none.
  std::vector<Value> best_values = {};

  void append(const Holding& more) {
    variables.insert(variables.end(), more.variables.begin(), more.variables.end());
    values.insert(values.end(), more.values.begin(), more.values.end());
    best_values.insert(best_values.end(), more.best_values.begin(), more.best_values.end());
  }
  bool operator==(const Holding&) const = default;
};

/// All that judging needs to go on.
struct Standing {
  Score score = {};
  Flips flips = {};
  GoalNotes notes = {};
  /// Unlike the rest, which is rank 0's, any rank may hold any variables. The others take their start values.
  Holding holding = {};

  bool operator==(const Standing&) const = default;
};

/// All the variables at some instant, and what they had done by then.
struct Outcome {
  std::vector<Value> values;
  Flips flips;
  /// Those of the best instant, for a goal that wants them.
  std::vector<Value> best_values = {};
};

}  // namespace oscillon
