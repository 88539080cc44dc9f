#include "experiment/run/realtime_loop.hpp"

#include <fmt/core.h>

#include <utility>

#include "actors/transport/collectives.hpp"

namespace oscillon {
namespace {

/// One stall early in a run is no overload.
constexpr double kSecondsBeforeAWarning = 3;

}  // namespace

RealtimeLoop::RealtimeLoop(Transport& transport, RunPlan& plan, Emulation& emulation, const HostOptions& host,
                           Supervisor& supervisor)
    : transport_(transport),
      emulation_(emulation),
      host_(host),
      supervisor_(supervisor),
      cycle_length_(emulation.options().oscillators.cycle),
      // A cycle can be long, so the time limit is not left to the referee, who waits for one.
      observers_(transport, plan, emulation, std::nullopt, supervisor) {}

void RealtimeLoop::run() {
  const Cycle cycles = emulation_.options().cycles.value_or(kEndOfTime / cycle_length_);
  const bool traces_emissions = observers_.trace() != nullptr && host_.trace.level >= TraceLevel::kEvents;
  outcome_ = emulation_.realtime().run({.period_ms = host_.period_ms,
                                        .threads = emulation_.threads(),
                                        .cores = emulation_.cores(),
                                        .end = cycles * cycle_length_,
                                        .log_emissions = traces_emissions || observers_.tallies_ports()},
                                       [this](const auto& news) { return watch(news); });
  on_root(transport_, [&] {
    if (outcome_.runaway) observers_.referee()->judge(judged_, {.runaway = outcome_.runaway});
    if (!outcome_.failure.empty()) throw UserError(outcome_.failure);
    if (outcome_.overload) warn_once(*outcome_.overload);
  });
  observers_.commit_last_cycles(
      broadcast_flat(transport_, (outcome_.reached + cycle_length_ - 1) / cycle_length_));
}

RealtimeEngine::Reply RealtimeLoop::watch(const RealtimeEngine::News& news) {
  observers_.tally(news.emissions);
  if (TraceRecorder* trace = observers_.trace()) trace->writer().add_events(news.emissions);
  RealtimeEngine::Reply reply = observers_.referee() != nullptr ? judge(news) : RealtimeEngine::Reply();
  reply.stop = reply.stop || supervisor_.stop_wanted;
  return reply;
}

RealtimeEngine::Reply RealtimeLoop::judge(const RealtimeEngine::News& news) {
  observers_.follow(news.changes);
  Referee& referee = *observers_.referee();
  Monitor& monitor = referee.monitor();

  if (!began_) began_ = Clock::now();
  if (news.overload && seconds_since(*began_) >= kSecondsBeforeAWarning) warn_once(*news.overload);
  if (supervisor_.checkpoint_wanted.exchange(false)) {
    supervisor_.warn("no checkpoint is written, since the realtime engine cannot make one");
  }
  RealtimeEngine::Reply reply{
      .stop = referee.has_answer() ||
              (host_.time_limit && seconds_since(supervisor_.started) >= *host_.time_limit)};
  const Cycle cycle = news.until / cycle_length_;
  if (std::exchange(judged_, cycle) == cycle) return reply;

  const Verdict verdict = referee.judge(cycle, {});
  if (verdict.report_progress) {
    supervisor_.on_progress({cycle,
                             observers_.tallies_ports() ? std::nullopt : std::optional(monitor.score().cost),
                             news.delivered});
  }
  reply.stimulus = verdict.stimulus;
  if (reply.stimulus != 0) monitor.note_restart();
  return reply;
}

void RealtimeLoop::warn_once(const RealtimeEngine::Overload& overload) {
  if (std::exchange(warned_, true)) return;
  supervisor_.warn(fmt::format(
      "the machine does not keep up with a period of {} ms: {} of {} ticks were missed and {} events shed; "
      "--period-ms {} should do",
      overload.period_ms, overload.missed_ticks, overload.ticks + overload.missed_ticks, overload.shed,
      overload.period_that_would_do_ms));
}

void RealtimeLoop::conclude(Result& result) {
  observers_.conclude(0, result);
  if (!transport_.is_root()) return;
  if (!observers_.referee()->has_answer()) {
    result.cycles = static_cast<double>(outcome_.reached) / static_cast<double>(cycle_length_);
  }
  result.events = outcome_.events;
  result.cross_rank_events = outcome_.cross_rank_events;
  result.timing = outcome_.timing;
}

void RealtimeLoop::complete_trace(const Result& result) {
  if (TraceRecorder* trace = observers_.trace()) trace->mark_complete(format_json(result));
}

}  // namespace oscillon
