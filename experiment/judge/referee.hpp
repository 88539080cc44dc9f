#pragma once

#include <memory>
#include <optional>

#include "experiment/systems/system.hpp"

namespace oscillon {

/// What the outside has to say between two cycles. It is part of the model.
struct Verdict {
  bool is_settled = false;
  // Whether the next cycle begins with a restart, and with an addition.
  bool restarts = false;
  bool adds = false;

  [[nodiscard]] std::vector<Stimulus> stimuli(const Program& program) const;
};

/// Feeds a task's goal with what the network does, and decides on its restarts and additions.
class Referee {
 public:
  /// `cycle` is the next to run. The program must outlive it.
  Referee(Task task, const Program& program, Standing standing, Cycle cycle);

  [[nodiscard]] const Task& task() const { return task_; }
  [[nodiscard]] const Goal& goal() const { return *goal_; }
  Goal& goal() { return *goal_; }

  /// `cycle` is the next to run.
  [[nodiscard]] Verdict verdict(Cycle cycle) const;
  /// Takes note that a cycle has begun as a verdict said.
  void begin(Cycle cycle, const Verdict& verdict);
  /// Takes records in model order, and leaves only the variables' changes among them.
  void follow(std::vector<Record>& records);

  [[noreturn]] void refuse(const Runaway& runaway) const;

 private:
  Task task_;
  const Program& program_;
  /// How many additions are in force.
  std::size_t admitted_;
  std::unique_ptr<Goal> goal_;
};

}  // namespace oscillon
