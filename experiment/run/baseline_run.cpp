#include "experiment/run/baseline_run.hpp"

#include <algorithm>
#include <stdexcept>

namespace oscillon {
namespace {

constexpr Cycle kFlipsInAStep = 4096;

}  // namespace

BaselineRun::BaselineRun(const Baseline& baseline, Task task, const Standing& start)
    : task_(std::move(task)),
      open_task_(task_.without_fixed()),
      kind_(AssignmentKind::of(task_.problem)),
      enough_(task_.enough()) {
  const StartValues drawn = kind_.start_values(task_.options.problem, task_.options.seed);
  now_.values.resize(kind_.variables(task_.problem));
  for (NodeId variable = 0; variable < now_.values.size(); ++variable)
    now_.values[variable] = drawn(variable);
  for (std::size_t place = 0; place < start.holding.values.size(); ++place)
    now_.values[start.holding.variables[place]] = start.holding.values[place];
  score_.best_cost = score_.cost = task_.check(now_.values, 0);
  best_ = BestKeeper(now_.values);
  if (enough_ > 0 || !kind_.is_plainly_unsatisfiable(task_.problem))
    search_ = baseline.search(open_task_, now_.values);
}

StepReport BaselineRun::step(const StepOrders& orders) {
  flips_.resize(std::min(kFlipsInAStep, orders.until - cycle()));
  const std::size_t made = search_->advance(flips_);
  is_exhausted_ = made < flips_.size();
  for (const Search::Flip flip : std::span(flips_).first(made)) {
    now_.values[flip.variable] = flip.value;
    now_.flips.digest += digest_of(static_cast<Time>(now_.flips.count++), flip.variable, flip.value);
    score_.cost = flip.cost;
    best_.note_change(flip.variable);
    if (score_.cost >= score_.best_cost) continue;
    score_.best_cost = score_.cost;
    best_.keep(now_.values);
    best_cycle_ = cycle();
    if (score_.cost <= enough_) break;
  }
  return {};
}

Wishes BaselineRun::agree(Wishes own, const std::string& failure) {
  if (!failure.empty()) throw UserError(failure);
  return own;
}

RunProgress BaselineRun::progress() {
  return {cycle(), kind_.describe_cost(score_.cost), 0};
}

Result BaselineRun::result() {
  Result result;
  result.kind = &kind_;
  if (task_.check(now_.values, 0) != score_.cost || task_.check(best_.values(), 0) != score_.best_cost)
    throw std::logic_error("the search and the checker disagree");
  const Status status = score_.cost <= enough_ ? Status::kSolved : Status::kUnknown;
  result.answer = answer_at(search_ ? status : Status::kUnsatisfiable, score_, now_);
  result.answer.best = {best_.values(), best_cycle_};
  result.best_cycles = static_cast<double>(best_cycle_);
  result.findings = task_.fixed_findings();
  result.cycles = static_cast<double>(now_.flips.count);
  result.system = task_.options.system;
  result.engine = "sequential";
  result.seed = task_.options.seed;
  return result;
}

}  // namespace oscillon
