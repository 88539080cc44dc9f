#pragma once

#include <cstdint>
#include <span>

#include "model/record.hpp"

namespace oscillon {

/// One of `count` parts of a problem's constraints. Together they hold each once.
struct Share {
  std::uint32_t index = 0;
  std::uint32_t count = 1;

  [[nodiscard]] std::size_t first_of(std::size_t constraints) const { return constraints * index / count; }
  [[nodiscard]] std::size_t end_of(std::size_t constraints) const {
    return constraints * (index + 1) / count;
  }
};

/// Follows the cost of some constraints as the variables' values change. Costs are whole numbers, with any
/// weights in fixed point, so those of the shares add up alike in any order.
class Cost {
 public:
  virtual ~Cost() = default;

  /// Takes the values to start from, and returns their cost.
  virtual std::int64_t reset(std::span<const Value> values) = 0;
  /// Returns by how much the cost rose. `values` already holds the variable's new value.
  virtual std::int64_t change(std::span<const Value> values, NodeId variable, Value old_value) = 0;
  /// May fetch into the cache what these changes will need.
  virtual void expect(std::span<const Record> /*changes*/) const {}
};

}  // namespace oscillon
