#include "experiment/referee.hpp"

#include <fmt/core.h>

#include <stdexcept>
#include <utility>

#include "experiment/goal.hpp"

namespace oscillon {
namespace {

constexpr double kSecondsBetweenProgress = 0.25;

constexpr std::size_t kLeastVariablesToStall = 500;
constexpr Cycle kFirstStallCheck = 100;

}  // namespace

Referee::Referee(RunPlan& plan, const Program& program, std::optional<double> time_limit,
                 const Supervisor& supervisor)
    : plan_(plan),
      options_(plan.input.options),
      program_(program),
      time_limit_(time_limit),
      supervisor_(supervisor),
      monitor_(make_objective(plan.input.problem), std::move(plan.state.score)),
      unsatisfiable_(is_plainly_unsatisfiable(plan.input.problem)),
      next_stall_check_(plan.state.cycle + kFirstStallCheck) {}

bool Referee::has_answer() const {
  return unsatisfiable_ || (monitor_.first_solution() && !options_.keep_going);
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
  return verdict;
}

void Referee::conclude(Cycle cycle, Result& result) const {
  const bool at_solution = has_answer() && !unsatisfiable_;
  const Score& score = at_solution ? monitor_.first_solution()->score : monitor_.score();
  const std::optional<std::int64_t> checked_cost = check_values(plan_.input.problem, score.values);
  if (checked_cost.value_or(0) != score.cost) throw std::logic_error("the monitor and the checker disagree");

  if (!checked_cost) {
    result.status = Status::kFinished;
  } else if (unsatisfiable_) {
    result.status = Status::kUnsatisfiable;
  } else {
    result.status = *checked_cost == 0 ? Status::kSolved : Status::kUnknown;
  }
  result.cycles = at_solution ? static_cast<double>(monitor_.first_solution()->time) /
                                    static_cast<double>(options_.oscillators.cycle)
                              : static_cast<double>(cycle);
  result.values = score.values;
  result.cost = score.cost;
  result.best_cost = score.best_cost;
  result.flips = score.flips;
  result.digest = score.digest;
}

}  // namespace oscillon
