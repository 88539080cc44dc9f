#pragma once

#include "experiment/plan/load.hpp"
#include "io/trace/trace_manifest.hpp"

namespace oscillon {

/// The trace that a run will write or go on with, as rank 0 has checked it.
struct TracePlan {
  std::filesystem::path folder;
  TraceManifest manifest;
  bool is_new = true;
  /// It already holds the run up to its solution, and is left alone.
  bool is_finished = false;
  /// For a resumed trace, the cycle at which it ends on the disk.
  Cycle found_end = 0;
};

/// A trace that records from `cycle` on. Changes nothing on the disk.
TracePlan plan_new_trace(const TraceOptions& options, const LoadedInput& input, NodeId nodes, Cycle cycle);

/// Checks that the folder holds this run's trace, whole up to `cycle`, and no further past it than a kill
/// leaves it. Changes nothing on the disk.
TracePlan plan_resumed_trace(const std::filesystem::path& folder, const TraceOptions& options,
                             const LoadedInput& input, Cycle cycle);

/// For a trace that ends after the checkpoint's cycle.
[[noreturn]] void refuse_cutting_back(const std::filesystem::path& folder, Cycle end, Cycle cycle);

}  // namespace oscillon
