#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

enum class Status { kSolved, kUnsatisfiable, kUnknown, kFinished };

/// What a goal or a system of one particular kind adds to a result.
struct Finding {
  std::string key;
  /// The key's value, as JSON.
  std::string json;
  /// The same for the text form: whole lines, without the mark of a comment.
  std::string lines;
};

/// The values when a run first reached its best cost.
struct BestValues {
  std::vector<Value> values;
  /// For a baseline, in its cycles. Without it, they are those at the end of the run.
  std::optional<Time> time;
};

/// What a run has found, checked against the input as read.
struct Answer {
  Status status = Status::kUnknown;
  /// The solution, or what stands in its place.
  std::vector<Value> values = {};
  std::optional<std::int64_t> cost = 0;
  std::optional<std::int64_t> best_cost = 0;
  std::uint64_t flips = 0;
  std::uint64_t digest = 0;
  /// When the problem was settled. Without that, the answer describes the end of the run.
  std::optional<Time> time = std::nullopt;
  std::vector<Finding> findings = {};
  /// None where they were not kept.
  std::optional<BestValues> best = std::nullopt;
};

}  // namespace oscillon
