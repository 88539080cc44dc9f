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

/// Writes a checkpoint at its interval, on request, and when a run stops unsettled.
class Checkpointer final : public Observer {
 public:
  /// Every rank makes one together. Only rank 0 has the plan. The trace may be null.
  Checkpointer(Transport& transport, Simulation& simulation, const RunPlan& plan, TraceRecorder* trace);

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
  TraceRecorder* trace_;
};

}  // namespace oscillon
