#pragma once

#include <string>

#include "experiment/observers/trace_recorder.hpp"
#include "experiment/run/simulation.hpp"

namespace oscillon {

/// Writes a checkpoint at its interval, on request, and when a run stops unsettled.
class Checkpointer final : public Observer {
 public:
  /// Every rank makes one together. Only rank 0 has the head, which lacks the state and the records.
  /// `is_up_to_date` says that the folder holds the simulation as it stands. The trace may be null.
  Checkpointer(Transport& transport, Simulation& simulation, const std::string& folder, Checkpoint head,
               bool is_up_to_date, TraceRecorder* trace);

  void wish(Wishes& own) override;
  void act(const Wishes& agreed) override;

 private:
  void write();

  Transport& transport_;
  Simulation& simulation_;
  std::string folder_;
  Checkpoint head_;
  Cycle first_cycle_;
  bool began_up_to_date_;
  TraceRecorder* trace_;
};

}  // namespace oscillon
