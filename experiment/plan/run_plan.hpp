#pragma once

#include "experiment/host/hubs.hpp"
#include "experiment/host/resources.hpp"
#include "experiment/plan/folders.hpp"

namespace oscillon {

/// All that rank 0 settles before a run, by reading and checking the user's files.
struct RunPlan {
  LoadedInput input;
  Folders folders;
  RunState start;
  /// For a resumed run, where its tiles and values are in the checkpoint.
  RecordLocations saved_records;
  Hubs hubs;
  double seconds_placing = 0;

  /// All but the state and the records, of the head of a checkpoint in that folder.
  [[nodiscard]] Checkpoint checkpoint_settings(const std::string& folder, Cycle cycle) const;
};

/// Reads the input, makes the folders and places the network. Quick refusals come before the slow steps.
RunPlan plan_new_run(const Request& request, InputKind kind, const std::vector<RankResources>& ranks,
                     const Supervisor& supervisor);

RunPlan plan_resumed_run(const Request& request, const std::vector<RankResources>& ranks,
                         const Supervisor& supervisor);

/// Puts a resumed run's limit, interval and trace into the head of its checkpoint if they have changed, so
/// that an early kill does not forget them. Call it once the trace is there and nothing else can refuse the
/// run.
void save_changed_settings(const RunPlan& plan);

}  // namespace oscillon
