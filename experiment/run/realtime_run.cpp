#include "experiment/run/realtime_run.hpp"

#include <fmt/format.h>

#include <utility>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/kernel/big_vector.hpp"
#include "experiment/host/share_out.hpp"

namespace oscillon {
namespace {

/// One stall early in a run is no overload.
constexpr double kSecondsBeforeAWarning = 3;

}  // namespace

RealtimeRun::RealtimeRun(Transport& transport, const Task& task, Deployment deployment, Standing start,
                         Pace pace)
    : transport_(transport),
      blueprint_(std::move(deployment.blueprint)),
      threads_(deployment.threads),
      pace_(std::move(pace)),
      engine_(blueprint_->model, *deployment.tiles, deployment.bounds, transport) {
  deployment.tiles.reset();
  std::optional<Judges> judges;
  if (transport.is_root()) judges.emplace(Judges{*alone_, crew_, {IdIndex(blueprint_->shape.variables)}});
  all_or_none(transport,
              [&] { panel_.emplace(transport, std::move(judges), *blueprint_, task, std::move(start), 0); });
  engine_.start(share_out_values(transport, engine_.variables(), RealtimeRun::holding().values));
  release_freed_memory();
}

void RealtimeRun::begin(const StepOrders& orders) {
  engine_.begin({.period_ms = pace_.period_ms,
                 .threads = threads_,
                 .cores = pace_.cores,
                 .end = std::min(orders.until, blueprint_->options.last_cycle()) * cycle_length(),
                 .log_emissions =
                     blueprint_->kind.facts().counts_emissions || orders.emissions.from < orders.emissions.to,
                 .spared = blueprint_->spared_by_restarts});
  began_ = Clock::now();
}

StepReport RealtimeRun::step(const StepOrders& orders) {
  if (!began_) begin(orders);
  // Before the first news too, since the start values can be a solution.
  if (stop_wanted_) engine_.halt();
  const Time begin = news_.until;
  news_ = engine_.next_news();
  const std::string failure = error_of([&] {
    panel_->count(news_.emissions);
    if (panel_->has_referee()) judge(panel_->referee(), begin);
  });
  if (!failure.empty()) {
    engine_.fail(failure);
    return {};
  }
  if (!transport_.is_root()) return {.emissions = news_.emissions};
  const Time last =
      news_.changes.empty() ? news_.until - 1 : std::max(news_.until - 1, news_.changes.back().step.time);
  return {.changes = news_.changes,
          .costs = goal().costs(),
          .emissions = news_.emissions,
          .end = {last, score().cost}};
}

void RealtimeRun::judge(Referee& referee, Time begin) {
  referee.goal().follow({begin, news_.until, {&news_.changes, 1}, true});
  if (news_.overload && seconds_since(*began_) >= kSecondsBeforeAWarning) warn_once(*news_.overload);
  const Cycle cycle = news_.until / cycle_length();
  const Cycle previous = std::exchange(cycle_, cycle);
  if (previous == cycle) return;
  const Verdict verdict =
      referee.verdict(previous, cycle, goal().is_settled(), referee.jury().flips_since_restart());
  referee.begin(cycle, verdict);
  if (verdict.restarts && !verdict.is_settled) engine_.stimulate(blueprint_->program.restart_input);
}

Wishes RealtimeRun::agree(Wishes own, const std::string& failure) {
  if (const std::string cause = failure.empty() ? blueprint_->program.fault() : failure; !cause.empty())
    engine_.fail(cause);
  stop_wanted_ = stop_wanted_ || own.stop;
  own.stop = began_ && engine_.has_ended();
  if (own.stop) finish();
  return own;
}

void RealtimeRun::finish() {
  outcome_ = engine_.finish();
  on_root(transport_, [&] {
    if (outcome_.runaway) panel_->refuse(*outcome_.runaway);
    if (!outcome_.failure.empty()) throw UserError(outcome_.failure);
    if (outcome_.overload) warn_once(*outcome_.overload);
  });
  cycle_ = broadcast_flat(transport_, (outcome_.reached + cycle_length() - 1) / cycle_length());
}

void RealtimeRun::warn_once(const RealtimeEngine::Overload& overload) {
  if (std::exchange(warned_, true) || !pace_.warn) return;
  pace_.warn(fmt::format(
      "the machine does not keep up with a period of {} ms: {} of {} ticks were missed and {} events shed; "
      "--period-ms {} should do",
      overload.period_ms, overload.missed_ticks, overload.ticks + overload.missed_ticks, overload.shed,
      overload.period_that_would_do_ms));
}

Result RealtimeRun::result() {
  Result result = panel_->result(static_cast<double>(outcome_.reached) / static_cast<double>(cycle_length()));
  result.threads = threads_;
  result.events = outcome_.events;
  result.cross_rank_events = outcome_.cross_rank_events;
  result.timing = outcome_.timing;
  return result;
}

}  // namespace oscillon
