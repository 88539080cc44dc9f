#pragma once

#include <optional>

#include "experiment/judge/port_tally.hpp"
#include "experiment/judge/referee.hpp"
#include "experiment/run/emulation.hpp"

namespace oscillon {

/// All that watches a run from outside, on any engine: the referee, the trace and the tally of ports. Every
/// rank makes one together.
class Observers {
 public:
  Observers(Transport& transport, RunPlan& plan, const Emulation& emulation, std::optional<double> time_limit,
            const Supervisor& supervisor);

  /// Null but on rank 0.
  Referee* referee() { return referee_ ? &*referee_ : nullptr; }
  /// Null without a trace.
  TraceRecorder* trace() { return trace_ ? &*trace_ : nullptr; }
  [[nodiscard]] bool tallies_ports() const { return tallies_ports_; }

  void tally(std::span<const Record> emissions);
  /// Every rank; the counts arrive on rank 0.
  std::vector<PortCount> gather_port_counts();

  // Rank 0 alone. Each tells the monitor, and then the trace.
  void follow(std::span<const Record> changes);
  void admit_addition();

  /// Every rank. A failure is kept for the result, which must outlive it.
  void commit_last_cycles(Cycle end);
  /// Every rank. On rank 0, fills in all of the result that was observed.
  void conclude(Cycle cycle, Result& result);

 private:
  Transport& transport_;
  const Problem& problem_;
  bool tallies_ports_;
  std::optional<Referee> referee_;
  std::optional<TraceRecorder> trace_;
  PortTally tally_;
  /// Every rank has the same.
  std::string trace_error_;
};

}  // namespace oscillon
