#pragma once

#include <optional>

#include "actors/engine.hpp"
#include "actors/transport/transport.hpp"
#include "experiment/plan/load.hpp"
#include "io/checkpoint/run_state.hpp"
#include "io/trace/trace_writer.hpp"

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

/// Writes all that a new trace holds before its first row, into its empty folder.
void begin_trace(const TracePlan& plan, LoadedInput& input, const Model& model, const RunState& state,
                 const StageProgress& progress);

/// One rank's part in writing a trace.
class TraceRecorder {
 public:
  /// Every rank makes one together; only rank 0 has the plan and the score. A resumed trace is taken back to
  /// `cycle`, so call it once nothing else can refuse the run.
  TraceRecorder(Transport& transport, TracePlan plan, Cycle cycle, const Score& score, bool has_cost);

  [[nodiscard]] bool wants_emissions(Cycle cycle) const { return wants(TraceLevel::kEvents, cycle); }
  [[nodiscard]] bool wants_packets(Cycle cycle) const { return wants(TraceLevel::kPackets, cycle); }
  TraceWriter& writer() { return *writer_; }

  /// Every rank: puts the cycles before `end` safely on the disk.
  void commit(Cycle end);
  /// Rank 0, after the last commit. The tally is that of the whole run.
  void store_fabric(const FabricMap& map, const FabricTally& tally);
  /// Rank 0, last of all.
  void mark_complete(const std::string& result_json);

 private:
  [[nodiscard]] bool wants(TraceLevel table, Cycle cycle) const;

  Transport& transport_;
  TracePlan plan_;
  Cycle committed_;
  std::optional<TraceWriter> writer_;
};

}  // namespace oscillon
