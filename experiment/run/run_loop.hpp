#pragma once

#include "actors/transport/collectives.hpp"
#include "experiment/run/observers.hpp"

namespace oscillon {

/// Runs cycle after cycle on every rank, with the trace and the checkpoints, until the referee stops it.
/// Every rank calls each member together.
class RunLoop {
 public:
  RunLoop(Transport& transport, RunPlan& plan, Emulation& emulation, const HostOptions& host,
          Supervisor& supervisor);

  void run();
  /// On rank 0, fills in all of the result that comes from the run itself.
  void conclude(Result& result);
  /// Rank 0 alone.
  void complete_trace(const Result& result);

 private:
  void run_cycle(const Verdict& verdict);
  /// Brings the cycle's changes to rank 0, and its verdict back.
  Verdict confer();
  Remarks gather_log(Remarks own);
  /// On rank 0, the run so far, without the score.
  RunState gather_state(bool with_tables);
  void write_checkpoint();
  void report_progress();

  /// Keeps a failure until all the ranks can give up together.
  void attempt(const auto& work) {
    if (error_.empty()) error_ = error_of(work);
  }

  Transport& transport_;
  RunPlan& plan_;
  Emulation& emulation_;
  Supervisor& supervisor_;
  std::string checkpoint_folder_;
  Observers observers_;

  Cycle cycle_;
  CycleLog log_;
  /// On rank 0, once the run is concluded.
  FabricTally fabric_tally_;
  std::string error_;
};

}  // namespace oscillon
