#pragma once

#include <optional>

#include "actors/transport/transport.hpp"
#include "experiment/plan/trace_plan.hpp"
#include "experiment/run/driver.hpp"
#include "io/trace/trace_writer.hpp"

namespace oscillon {

/// One rank's part in writing a trace.
class TraceRecorder final : public Observer {
 public:
  /// Every rank makes one together; only rank 0 has the plan, and knows whether there is a cost. A resumed
  /// trace is taken back to the run's cycle, so make it once nothing else can refuse the run.
  TraceRecorder(Transport& transport, const Run& run, TracePlan plan, bool has_cost);

  void order(StepOrders& orders) override;
  void observe(const StepReport& report) override;
  /// A failure to commit the last cycles waits for complete(), so that the result is not lost.
  void act(const Wishes& agreed) override;

  /// Every rank: puts the cycles that have run safely on the disk.
  void commit();
  /// Every rank, last of all. Returns why the trace could not be finished, if so.
  std::string complete(const Result& result, const FabricMap& map);

 private:
  Transport& transport_;
  const Run& run_;
  TracePlan plan_;
  Cycle committed_;
  std::optional<TraceWriter> writer_;
  /// Every rank has the same.
  std::string failure_;
};

}  // namespace oscillon
