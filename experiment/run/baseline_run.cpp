#include "experiment/run/baseline_run.hpp"

#include <algorithm>
#include <stdexcept>

namespace oscillon {
namespace {

constexpr Cycle kFlipsInAStep = 4096;

}  // namespace

BaselineRun::BaselineRun(const Baseline& baseline, Task task, const Standing& start)
    : task_(std::move(task)),
      kind_(AssignmentKind::of(task_.problem)),
      enough_(kind_.enough(task_.options.problem)) {
  const StartValues drawn = kind_.start_values(task_.options.problem, task_.options.seed);
  now_.values.resize(kind_.variables(task_.problem));
  for (NodeId variable = 0; variable < now_.values.size(); ++variable)
    now_.values[variable] = drawn(variable);
  for (std::size_t place = 0; place < start.holding.values.size(); ++place)
    now_.values[start.holding.variables[place]] = start.holding.values[place];
  score_.best_cost = score_.cost = task_.check(now_.values, 0);
  if (!kind_.is_plainly_unsatisfiable(task_.problem)) search_ = baseline.search(task_, now_.values);
}

StepReport BaselineRun::step(const StepOrders& orders) {
  flips_.resize(std::min(kFlipsInAStep, orders.until - cycle()));
  flips_.resize(search_->advance(flips_));
  for (const Search::Flip flip : flips_) {
    now_.values[flip.variable] = flip.value;
    now_.flips.digest += digest_of(static_cast<Time>(now_.flips.count++), flip.variable, flip.value);
    score_.cost = flip.cost;
    score_.best_cost = std::min(score_.best_cost, score_.cost);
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
  if (task_.check(now_.values, 0) != score_.cost)
    throw std::logic_error("the search and the checker disagree");
  const Status status = score_.cost <= enough_ ? Status::kSolved : Status::kUnknown;
  result.answer = answer_at(search_ ? status : Status::kUnsatisfiable, score_, now_);
  result.cycles = static_cast<double>(now_.flips.count);
  result.system = task_.options.system;
  result.engine = "sequential";
  result.seed = task_.options.seed;
  return result;
}

}  // namespace oscillon
