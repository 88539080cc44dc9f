#pragma once

#include <cstdint>
#include <span>

#include "model/containers/jagged.hpp"
#include "model/ids.hpp"

namespace oscillon {

/// One variable of a constraint. What the word says is up to the kind of problem.
struct Term {
  NodeId variable;
  Word word;
};

/// A row for each. In this form workers pass them on and renumber their variables, whatever the kind.
using Constraints = Jagged<Term>;

/// A variable's new value, with the variable as one worker numbers it.
struct Change {
  Time time;
  std::uint32_t variable;
  Value value;
};

/// Follows the cost of some constraints as the variables' values change. Costs are whole numbers, with any
/// weights in fixed point, so those of the workers add up alike in any order.
class Cost {
 public:
  virtual ~Cost() = default;

  /// Takes the values to start from, and returns their cost.
  virtual std::int64_t reset(std::span<const Value> values) = 0;
  /// Returns by how much the cost rose. `values` already holds the variable's new value.
  virtual std::int64_t change(std::span<const Value> values, NodeId variable, Value old_value) = 0;
  /// May fetch into the cache what these changes will need.
  virtual void expect(std::span<const Value> /*values*/, std::span<const Change> /*changes*/) const {}
};

}  // namespace oscillon
