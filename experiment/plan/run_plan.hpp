#pragma once

#include <list>
#include <optional>

#include "experiment/host/resources.hpp"
#include "experiment/plan/load.hpp"
#include "experiment/run/trace_recorder.hpp"
#include "io/checkpoint/run_state.hpp"
#include "io/files.hpp"

namespace oscillon {

/// All that rank 0 settles before a run, by reading and checking the user's files.
struct RunPlan {
  LoadedInput input;
  RunState state;
  /// For a resumed run, the checkpoint's folder and where its tiles are.
  std::string resumed_from;
  std::vector<TileLocation> saved_tiles;

  std::optional<TracePlan> trace;
  /// Empty for no checkpoints.
  std::string checkpoint_folder;
  Cycle checkpoint_every = 0;
  std::list<FolderLock> locks;

  double seconds_placing = 0;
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

/// How the run's checkpoints are to find its trace.
TraceLink link_to_trace(const RunPlan& plan);

}  // namespace oscillon
