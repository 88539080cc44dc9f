#pragma once

#include <functional>

#include "experiment/observers/checkpointer.hpp"
#include "experiment/observers/stall_watch.hpp"
#include "experiment/observers/supervision.hpp"

// How a run is set up on its ranks, given its observers, and driven to its result.

namespace oscillon {

/// Called on rank 0, with all ranks' resources.
using Planner = std::function<RunPlan(const std::vector<RankResources>&)>;

/// A network on its ranks, with the observers that its plan and its system call for. Every rank calls each
/// member that is not const together.
class Conductor {
 public:
  Conductor(const Planner& make_plan, const Request& request, Transport& transport, Supervisor& supervisor);

  /// As the driver's.
  void drive(Cycle pause = kNever) { supervision_->drive(pause); }
  /// Gives up those of its folders that have been moved or removed, with a warning.
  void leave_lost_folders();
  /// As at a limit: it commits the trace, and writes the checkpoint.
  void stop() { supervision_->stop(); }
  /// Stops it, and completes its trace. An exact run can be driven on afterwards. `ranks_started` may be
  /// more than the transport joins.
  Result conclude(Rank ranks_started);

  /// From now on its files say that the run has taken these events from outside too.
  void note_injections(std::uint64_t hash);

  /// Only rank 0's is filled in.
  [[nodiscard]] const RunPlan& plan() const { return plan_; }
  [[nodiscard]] const Blueprint& blueprint() const { return *blueprint_; }
  /// Null on the realtime engine.
  [[nodiscard]] Simulation* simulation() const { return dynamic_cast<Simulation*>(run_.get()); }
  [[nodiscard]] bool writes_files() const { return trace_ || checkpoints_; }
  // Each is null if there is none.
  Checkpointer* checkpoints() { return checkpoints_ ? &*checkpoints_ : nullptr; }
  TraceRecorder* trace() { return trace_ ? &*trace_ : nullptr; }

 private:
  void start(const HostOptions& host, const std::vector<RankResources>& ranks);
  /// Returns why there are none, if so.
  std::string add_checkpoints();
  void add_advice(const Request& request);
  void supervise();

  Transport& transport_;
  Supervisor& supervisor_;
  RunPlan plan_;
  std::unique_ptr<Run> run_;
  /// The run's own.
  const Blueprint* blueprint_ = nullptr;
  std::optional<TraceRecorder> trace_;
  std::optional<Checkpointer> checkpoints_;
  std::optional<StallWatch> stall_;
  std::optional<Supervision> supervision_;
  Supervision::Terms terms_;
  double seconds_loading_ = 0;
  /// Under earlier supervisions.
  double seconds_running_ = 0;
};

/// In this process alone.
Result conduct_baseline(const Request& request, const RankResources& rank, Supervisor& supervisor);

}  // namespace oscillon
