#pragma once

#include <cstdint>
#include <vector>

#include "model/ids.hpp"
#include "model/random.hpp"

namespace oscillon {

/// A run's digest is the sum of these over its value changes, so the order of summing does not matter.
inline std::uint64_t digest_of(Time time, NodeId node, Value value) {
  return subdraw(subdraw(static_cast<std::uint64_t>(time), 1), std::uint64_t{node} << 32 | value);
}

/// What the variables have done up to some instant.
struct Score {
  std::vector<Value> values;
  std::int64_t cost = 0;
  std::int64_t best_cost = 0;
  std::uint64_t flips = 0;
  /// Those that the last restart made itself are not counted.
  std::uint64_t flips_since_restart = 0;
  std::uint64_t digest = 0;

  bool operator==(const Score&) const = default;
};

/// What a goal must remember beside the score, in its own order. Every goal can start from none.
struct GoalNotes {
  std::vector<std::int64_t> numbers;
  std::vector<std::vector<Word>> lists;

  [[nodiscard]] bool empty() const { return numbers.empty() && lists.empty(); }
  bool operator==(const GoalNotes&) const = default;
};

/// All that a goal needs to go on.
struct Standing {
  Score score;
  GoalNotes notes = {};

  bool operator==(const Standing&) const = default;
};

}  // namespace oscillon
