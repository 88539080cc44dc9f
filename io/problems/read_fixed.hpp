#pragma once

#include <optional>
#include <span>
#include <string>

#include "problems/fixed_values.hpp"
#include "problems/labels.hpp"

namespace oscillon {

/// What a file of fixed values belongs to.
struct FixedFor {
  /// Of an AssignmentKind.
  Problem problem;
  std::span<const Addition> additions = {};
  ProblemOptions options = {};
  /// The number of the first variable in the problem's file.
  std::uint32_t first = 1;
  std::optional<double> target = std::nullopt;
  /// If it has any, they stand for the variables in place of numbers.
  Labels labels = nullptr;
};

/// Reads --fixed. It refuses two values for one variable, and values that by themselves violate more
/// constraints than the target allows.
FixedValues read_fixed(const std::string& path, const FixedFor& subject);

}  // namespace oscillon
