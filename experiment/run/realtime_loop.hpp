#pragma once

#include "experiment/run/observers.hpp"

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
  Emulation& emulation_;
  const HostOptions& host_;
  Supervisor& supervisor_;
  Time cycle_length_;
  Observers observers_;

  Cycle judged_ = -1;
  std::optional<Clock::time_point> began_;
  bool warned_ = false;
  RealtimeEngine::Outcome outcome_;
};

}  // namespace oscillon
