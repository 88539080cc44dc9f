#include "experiment/judge/referee.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "experiment/judge/goal.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kLeastVariablesToStall = 500;
constexpr Cycle kFirstStallCheck = 100;

std::uint64_t most_tours(const ModelOptions& options) {
  return static_cast<std::uint64_t>(options.params.at("tours"));
}

std::size_t additions_before(Cycle cycle, const std::vector<Addition>& additions) {
  return std::ranges::lower_bound(additions, cycle, {}, &Addition::cycle) - additions.begin();
}

void conclude_tours(const Tsp& tsp, const TourLog& tours, Result& result) {
  if (!tours.best.empty() && tour_length(tsp, tours.best) != tours.best_length)
    throw std::logic_error("the best tour fails its check");
  result.status = tours.best.empty() ? Status::kUnknown : Status::kSolved;
  result.values = tours.best;
  result.cost = result.best_cost = tours.best_length;
  result.valid_tours = tours.valid;
  result.spoilt_tours = tours.spoilt;
}

}  // namespace

Referee::Referee(RunPlan& plan, const Program& program, std::optional<double> time_limit,
                 const Supervisor& supervisor)
    : plan_(plan),
      options_(plan.input.options),
      program_(program),
      time_limit_(time_limit),
      supervisor_(supervisor),
      admitted_(additions_before(plan.state.cycle, plan.input.additions)),
      monitor_(make_monitor(std::move(plan.state.score))),
      plainly_unsatisfiable_(is_plainly_unsatisfiable(plan.input.problem)),
      next_stall_check_(plan.state.cycle + kFirstStallCheck) {
  if (seeks_tours() && most_tours(options_) == 0 && !options_.cycles && !time_limit) {
    supervisor.warn(
        "the network samples tours until Ctrl-C; to set a limit, give --param tours=N, --cycles or "
        "--time-limit");
  }
}

Monitor Referee::make_monitor(Score score) {
  if (seeks_tours()) return {std::get<Tsp>(plan_.input.problem), most_tours(options_), std::move(score)};
  return {present_objective(), std::move(score), !awaits_additions()};
}

std::unique_ptr<Objective> Referee::present_objective() {
  if (admitted_ == 0) return make_objective(plan_.input.problem);
  grown_ = joined(plan_.input.problem, in_force());
  return make_objective(grown_);
}

Time Referee::admit_addition() {
  const Addition& addition = plan_.input.additions.at(admitted_++);
  const Time time = addition.cycle * options_.oscillators.cycle;
  monitor_.extend(time, present_objective(), !awaits_additions());
  if (is_plainly_unsatisfiable(addition.constraints)) {
    refutation_ = {time, monitor_.score()};
    refutation_->score.best_cost = refutation_->score.cost;
  }
  return time;
}

bool Referee::has_answer() const {
  return is_unsatisfiable() || (monitor_.first_solution() && (!options_.keep_going || seeks_tours()));
}

void Referee::watch_for_stall(Cycle cycle) {
  const Score& score = monitor_.score();
  next_stall_check_ = 2 * cycle;
  const auto best_before = std::exchange(best_at_stall_check_, score.best_cost);
  if (program_.advice_on_stall.empty() || score.values.size() < kLeastVariablesToStall || !best_before)
    return;
  if (score.best_cost == 0 || 4 * score.best_cost < 3 * *best_before) return;
  supervisor_.warn(fmt::format("the search has stalled at {} violated after {} cycles; {}", score.best_cost,
                               cycle, program_.advice_on_stall));
  next_stall_check_ = kNever;
}

Verdict Referee::judge(Cycle cycle, const Remarks& remarks) {
  if (const auto& runaway = remarks.runaway) {
    throw UserError(
        plan_.input.name,
        fmt::format(
            "events seem to multiply without end: at {} ps, {} took its tile past the budget of {} events "
            "a cycle in reply to others; if they do end, raise that with --param budget=N",
            runaway->time, describe_node(plan_.input.problem, runaway->node), runaway->budget));
  }
  const double seconds = time_limit_ || supervisor_.on_progress ? seconds_since(supervisor_.started) : 0;
  if (cycle >= next_stall_check_) watch_for_stall(cycle);
  const bool has_run = cycle > plan_.state.cycle;
  Verdict verdict{.fail = remarks.failed};
  verdict.stop = has_answer() || remarks.stop_wanted || (has_run && time_limit_ && seconds >= *time_limit_) ||
                 cycle >= options_.cycles.value_or(kEndOfTime / options_.oscillators.cycle);

  const bool is_due = has_run && plan_.checkpoint_every > 0 && cycle % plan_.checkpoint_every == 0;
  if (plan_.checkpoint_folder.empty()) {
    if (remarks.checkpoint_wanted)
      supervisor_.warn("no checkpoint is written, since there is no --checkpoint DIR");
  } else if (has_run || plan_.checkpoint_folder != plan_.resumed_from) {
    verdict.checkpoint = !has_answer() && (verdict.stop || is_due || remarks.checkpoint_wanted);
  }
  if (supervisor_.on_progress && (!has_run || seconds >= last_progress_ + kSecondsBetweenProgress)) {
    verdict.report_progress = true;
    last_progress_ = seconds;
  }
  if (program_.restart_flips > 0 && monitor_.score().flips_since_restart >= program_.restart_flips) {
    verdict.stimulus = program_.restart_input;
  }
  if (program_.restart_cycles > 0 && cycle > 0 && cycle % program_.restart_cycles == 0)
    verdict.stimulus = program_.restart_input;
  verdict.adds = awaits_additions() && plan_.input.additions[admitted_].cycle == cycle;
  return verdict;
}

void Referee::conclude(Cycle cycle, Result& result) const {
  const bool at_solution = has_answer() && !is_unsatisfiable();
  const std::optional<Monitor::Solution>& instant = at_solution ? monitor_.first_solution() : refutation_;
  const Score& score = instant ? instant->score : monitor_.score();
  const std::optional<Time> settled = instant ? instant->time : monitor_.proof();
  result.cycles = settled ? static_cast<double>(*settled) / static_cast<double>(options_.oscillators.cycle)
                          : static_cast<double>(cycle);
  result.flips = score.flips;
  result.digest = score.digest;
  if (seeks_tours()) return conclude_tours(std::get<Tsp>(plan_.input.problem), score.tours, result);

  std::optional<std::int64_t> checked_cost = check_values(plan_.input.problem, score.values);
  for (const Addition& addition : in_force())
    checked_cost = checked_cost.value() + check_values(addition.constraints, score.values).value();
  if (checked_cost.value_or(0) != score.cost) throw std::logic_error("the monitor and the checker disagree");
  if (monitor_.proof() && score.best_cost == 0)
    throw std::logic_error("a solved formula was proved unsatisfiable");
  if (!checked_cost) {
    result.status = Status::kFinished;
  } else if (is_unsatisfiable()) {
    result.status = Status::kUnsatisfiable;
  } else {
    result.status = *checked_cost == 0 && !awaits_additions() ? Status::kSolved : Status::kUnknown;
  }
  result.values = score.values;
  result.cost = score.cost;
  result.best_cost = score.best_cost;
}

}  // namespace oscillon
