#pragma once

#include <memory>

#include "experiment/systems/task.hpp"
#include "problems/search.hpp"

namespace oscillon {

/// A sequential search, to compare the networks with.
class Baseline : public Solver {
 public:
  using Solver::Solver;

  /// Roughly the memory that search() takes.
  [[nodiscard]] virtual double bytes(const Task& task) const = 0;
  /// The task is one from Task::without_fixed(), and must outlive it.
  [[nodiscard]] virtual std::unique_ptr<Search> search(const Task& task,
                                                       std::span<const Value> start) const = 0;
};

}  // namespace oscillon
