#pragma once

#include <string>

#include "experiment/observers/trace_recorder.hpp"
#include "experiment/plan/run_plan.hpp"
#include "experiment/run/simulation.hpp"

namespace oscillon {

/// Every rank, into a folder that holds the network. Only rank 0 has the head, which lacks the state and the
/// records. The trace may be null.
void write_checkpoint(Transport& transport, Simulation& simulation, const std::string& folder,
                      Checkpoint head, TraceRecorder* trace);

/// The same, into a folder whose checkpoint is of this cycle, so that only its head can differ.
void renew_checkpoint(Transport& transport, const Simulation& simulation, const std::string& folder,
                      Checkpoint head, TraceRecorder* trace);

/// Writes a checkpoint at its interval, on request, and when a run stops unsettled.
class Checkpointer final : public Observer {
 public:
  /// Every rank makes one together. Only rank 0 has the plan. The trace may be null.
  Checkpointer(Transport& transport, Simulation& simulation, const RunPlan& plan, TraceRecorder* trace);

  /// Also if the run is settled.
  void write();
  void forget_trace() { trace_ = nullptr; }

  void wish(Wishes& own) override;
  void act(const Wishes& agreed) override;

 private:
  Transport& transport_;
  Simulation& simulation_;
  const RunPlan& plan_;
  std::string folder_;
  Cycle first_cycle_;
  /// That of the folder's checkpoint.
  std::optional<Cycle> written_;
  std::size_t injections_written_;
  TraceRecorder* trace_;
};

}  // namespace oscillon
