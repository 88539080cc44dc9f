#pragma once

#include "experiment/emulation.hpp"
#include "experiment/port_tally.hpp"
#include "experiment/referee.hpp"

namespace oscillon {

/// What RunLoop is to the other engines: the monitor, the trace and the reasons to stop, beside actors that
/// never wait for them. Every rank calls each member together.
class RealtimeLoop {
 public:
  RealtimeLoop(Transport& transport, RunPlan& plan, Emulation& emulation, const HostOptions& host,
               Supervisor& supervisor);

  void run();
  /// On rank 0, fills in all of the result that comes from the run itself.
  void conclude(Result& result);
  /// Rank 0 alone.
  void complete_trace(const Result& result);

 private:
  RealtimeEngine::Reply watch(const RealtimeEngine::News& news);
  RealtimeEngine::Reply judge(const RealtimeEngine::News& news);
  void warn_once(const RealtimeEngine::Overload& overload);

  Transport& transport_;
  RunPlan& plan_;
  Emulation& emulation_;
  const HostOptions& host_;
  Supervisor& supervisor_;
  Time cycle_length_;
  bool tallies_ports_;
  /// Rank 0 alone has one.
  std::optional<Referee> referee_;
  std::optional<TraceRecorder> trace_;

  PortTally tally_;
  Cycle judged_ = -1;
  std::optional<Clock::time_point> began_;
  bool warned_ = false;
  RealtimeEngine::Outcome outcome_;
  std::string trace_error_;
};

}  // namespace oscillon
