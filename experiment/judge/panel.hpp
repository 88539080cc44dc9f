#pragma once

#include <optional>

#include "experiment/judge/referee.hpp"
#include "io/results/result.hpp"

namespace oscillon {

/// The judging of a network on all its ranks, whatever the engine: each counts its own emissions, and those
/// of the judges have a referee.
class Panel {
 public:
  /// Every rank makes one together, and only rank 0 has the task. The judges are all ranks, or rank 0 alone.
  Panel(Transport& transport, std::optional<Judges> judges, const Blueprint& blueprint, const Task& task,
        Standing standing, Cycle cycle);

  [[nodiscard]] bool has_referee() const { return referee_.has_value(); }
  Referee& referee() { return referee_.value(); }
  [[nodiscard]] const Referee& referee() const { return referee_.value(); }

  /// Takes this rank's emissions.
  void count(std::span<const Record> emissions);

  // Every rank calls these together, and rank 0 gets what they return.
  /// Each also gets its own holding.
  Standing standing();
  /// All of a result but the figures of the engine. `cycles` is how far the network has run.
  Result result(double cycles);

  /// On rank 0.
  [[noreturn]] void refuse(const Runaway& runaway) const;

 private:
  void hand_in_counts();

  Transport& transport_;
  const Blueprint& blueprint_;
  Task task_;
  std::optional<Referee> referee_;
  PortTally tally_;
};

}  // namespace oscillon
