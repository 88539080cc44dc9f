#pragma once

#include <optional>
#include <vector>

#include "experiment/run/run.hpp"
#include "io/trace/trace_writer.hpp"

namespace oscillon {

/// Takes the samples of a trace's phases when they are due. docs/formats.md says when.
class PhaseSampler {
 public:
  /// All three must outlive it, and the settings must ask for phases.
  PhaseSampler(Run& run, TraceWriter& writer, const TraceSettings& settings);

  void before_step();
  void after_step();
  void before_parts_close();

 private:
  [[nodiscard]] Cycle due_after(Cycle cycle) const;
  std::vector<NodePhase> phases_at(Cycle cycle);
  void write(Cycle cycle);

  Run& run_;
  TraceWriter& writer_;
  const TraceSettings& settings_;
  /// The latest sample's cycle, or the one at which the run began.
  Cycle latest_;
  Cycle due_;
  /// Those at the start of the recording, until there is a recorded cycle for them to be stored with.
  std::optional<std::vector<NodePhase>> opening_;
};

}  // namespace oscillon
