#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "experiment/supervisor.hpp"
#include "io/results/result.hpp"
#include "problems/goals/standing.hpp"

namespace oscillon {

/// Cycles [from, to).
struct CycleRange {
  Cycle from = 0;
  Cycle to = 0;

  [[nodiscard]] bool holds(Cycle cycle) const { return from <= cycle && cycle < to; }
};

/// What the observers want of a run's steps.
struct StepOrders {
  /// No step is to go past this cycle.
  Cycle until = kNever;
  /// The cycles for which each is to be reported.
  CycleRange changes = {};
  CycleRange costs = {};
  CycleRange emissions = {};
  CycleRange packets = {};
  /// Gets the earlier packets of a step that has many, in order, before its report gives the rest. It must
  /// not throw.
  std::function<void(std::span<const PacketRecord>)> take_packets = {};
};

/// What happened in a step, in model order. It is valid until the next.
struct StepReport {
  // Each is this rank's, where it was ordered, and perhaps elsewhere.
  std::span<const Record> changes = {};
  /// The picoseconds that changed the cost. Those of all ranks make up its curve.
  std::span<const CostAt> costs = {};
  std::span<const Record> emissions = {};
  std::span<const PacketRecord> packets = {};
  /// Its last picosecond, with the cost then.
  CostAt end = {};
};

/// What is to happen between two steps.
struct Wishes {
  bool stop = false;
  bool checkpoint = false;
  bool progress = false;
};

/// Whatever the driver steps: a Simulation, the real-time engine or a baseline. Every rank calls each member
/// that is not const together.
class Run {
 public:
  Run() = default;
  Run(const Run&) = delete;
  Run& operator=(const Run&) = delete;
  virtual ~Run() = default;

  virtual StepReport step(const StepOrders& orders) = 0;
  /// Follows each step, and turns this rank's wishes into those that it is to act on. The step's own failure,
  /// or one that any rank gives here, ends in a UserError on all.
  virtual Wishes agree(Wishes own, const std::string& failure) = 0;

  /// The next to run.
  [[nodiscard]] virtual Cycle cycle() const = 0;
  /// Whether it has its answer. Rank 0 knows, at least.
  [[nodiscard]] virtual bool is_settled() const = 0;

  /// Rank 0 alone may ask.
  [[nodiscard]] virtual const Score& score() const = 0;
  /// The variables whose changes this rank reports.
  [[nodiscard]] virtual Holding holding() const = 0;
  /// Those of this rank's nodes that are wanted, as a cycle starts, if phases wander. It needs no other rank.
  /// The cycles asked for must not fall, and a run that steps a cycle at a time knows only its present one.
  virtual std::vector<NodePhase> phases(Cycle /*cycle*/, const std::function<bool(NodeId)>& /*is_wanted*/) {
    return {};
  }

  // Rank 0 gets what these return.
  /// Only when that wish was agreed on.
  virtual RunProgress progress() = 0;
  /// Without the seconds of its stages and the memory, which are its caller's to measure.
  virtual Result result() = 0;
};

}  // namespace oscillon
