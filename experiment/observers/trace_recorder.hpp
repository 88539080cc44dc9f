#pragma once

#include <memory>
#include <optional>

#include "experiment/host/deployment.hpp"
#include "experiment/observers/phase_sampler.hpp"
#include "experiment/plan/trace_plan.hpp"
#include "experiment/run/driver.hpp"
#include "io/trace/trace_start.hpp"
#include "io/trace/trace_writer.hpp"

namespace oscillon {

/// One rank's part in writing a trace.
class TraceRecorder final : public Observer {
 public:
  /// Every rank makes one together, while it still has its tiles. Only rank 0 has the plan.
  TraceRecorder(Transport& transport, TracePlan plan, const Deployment& deployment);
  /// Every rank. A resumed trace is taken back to the run's cycle, so call it once nothing else can refuse
  /// the run.
  void begin(Run& run, ProblemKind::Costs costs);

  void order(StepOrders& orders) override;
  void observe(const StepReport& report) override;
  /// A failure to commit the last cycles waits for complete(), so that the result is not lost.
  void act(const Wishes& agreed) override;

  /// Every rank, for the next commit. Only rank 0's count.
  void set_options(std::string json);
  /// Every rank: puts the cycles that have run safely on the disk.
  void commit();
  /// Every rank, after a stop. Returns why the trace could not be finished, if so. A further step undoes it.
  std::string complete(const Result& result, const FabricMap& map);

 private:
  void write_nodes(const Deployment& deployment);
  void write_start(const Holding& own, std::optional<std::int64_t> cost);

  Transport& transport_;
  const Run* run_ = nullptr;
  TracePlan plan_;
  NodeId variables_;
  Cycle committed_ = 0;
  /// On rank 0, until a new trace has begun.
  std::unique_ptr<TraceStartWriter> start_;
  std::optional<TraceWriter> writer_;
  std::optional<PhaseSampler> phases_;
  /// Every rank has the same.
  std::string failure_;
  /// This rank's own, which waits for the step's end.
  std::string failure_in_step_;
  bool has_new_options_ = false;
  bool is_complete_ = false;
};

}  // namespace oscillon
