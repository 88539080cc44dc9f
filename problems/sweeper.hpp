#pragma once

#include <cstdint>
#include <span>

#include "problems/goals/standing.hpp"

namespace oscillon {

/// A sequential search whose cycle is a sweep: one visit to each variable.
class Sweeper {
 public:
  virtual ~Sweeper() = default;

  /// Adds its flips, as made at this time. Returns by how much the cost rose.
  virtual std::int64_t sweep(Time number, Flips& flips) = 0;
  [[nodiscard]] virtual std::span<const Value> values() const = 0;
};

}  // namespace oscillon
