#pragma once

#include <optional>

#include "experiment/host/blueprint.hpp"
#include "experiment/judge/referee.hpp"
#include "io/results/result.hpp"

namespace oscillon {

/// The judging of a network on all its ranks, whatever the engine: each counts its own emissions, and rank 0
/// has the referee.
class Panel {
 public:
  /// Every rank makes one together. Only rank 0 has the task and the standing.
  Panel(Transport& transport, const Blueprint& blueprint, const Task& task, Standing standing, Cycle cycle);

  /// Null but on rank 0.
  Referee* referee() { return referee_ ? &*referee_ : nullptr; }
  /// Throws but on rank 0.
  [[nodiscard]] const Goal& goal() const { return referee_.value().goal(); }

  /// Takes this rank's emissions.
  void count(std::span<const Record> emissions);

  // Every rank calls these together, and rank 0 gets what they return.
  Standing standing();
  /// All of a result but the figures of the engine. `cycles` is how far the network has run.
  Result result(double cycles);

 private:
  void hand_in_counts();

  Transport& transport_;
  const Blueprint& blueprint_;
  std::optional<Referee> referee_;
  PortTally tally_;
};

}  // namespace oscillon
