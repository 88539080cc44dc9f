#pragma once

#include <memory>

#include "experiment/systems/task.hpp"
#include "problems/search.hpp"
#include "problems/sweeper.hpp"

namespace oscillon {

/// A sequential search, to compare the networks with. It is of one of the two sorts below.
class Baseline : public Solver {
 public:
  using Solver::Solver;

  /// Roughly the memory that its search takes.
  [[nodiscard]] virtual double bytes(const Task& task) const = 0;
  /// What to say if a run has no limit, where nothing else would end it.
  [[nodiscard]] virtual std::string warning_without_limit(const ModelOptions& /*options*/) const {
    return "";
  }
};

class FlipBaseline : public Baseline {
 public:
  using Baseline::Baseline;

  /// The task is one from Task::without_fixed(), and must outlive it.
  [[nodiscard]] virtual std::unique_ptr<Search> search(const Task& task,
                                                       std::span<const Value> start) const = 0;
};

class SweepBaseline : public Baseline {
 public:
  using Baseline::Baseline;

  [[nodiscard]] virtual std::unique_ptr<Sweeper> sweeper(const Task& task,
                                                         std::span<const Value> start) const = 0;
};

}  // namespace oscillon
