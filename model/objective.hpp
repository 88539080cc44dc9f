#pragma once

#include <cstdint>
#include <span>

#include "model/record.hpp"

namespace oscillon {

/// Follows the cost of the variables' values as they change: the number of constraints violated.
class Objective {
 public:
  virtual ~Objective() = default;

  /// Takes the values to start from, and returns their cost.
  virtual std::int64_t reset(std::span<const Value> values) = 0;
  /// Returns by how much the cost rose. `values` already holds the variable's new value.
  virtual std::int64_t change(std::span<const Value> values, NodeId variable, Value old_value) = 0;
  /// May fetch into the cache what these changes will need.
  virtual void expect(std::span<const Record> /*changes*/) const {}
};

}  // namespace oscillon
