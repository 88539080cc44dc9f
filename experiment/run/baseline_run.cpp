#include "experiment/run/baseline_run.hpp"

#include <algorithm>
#include <stdexcept>

namespace oscillon {
namespace {

constexpr Cycle kFlipsInAStep = 4096;

}  // namespace

BaselineRun::BaselineRun(const Baseline& baseline, Task task, Score start)
    : task_(std::move(task)),
      kind_(AssignmentKind::of(task_.problem)),
      enough_(kind_.enough(task_.options.problem)),
      score_(std::move(start)) {
  if (!kind_.is_plainly_unsatisfiable(task_.problem)) search_ = baseline.search(task_, score_.values);
}

StepReport BaselineRun::step(const StepOrders& orders) {
  flips_.resize(std::min(kFlipsInAStep, orders.until - cycle()));
  flips_.resize(search_->advance(flips_));
  for (const Search::Flip flip : flips_) {
    score_.values[flip.variable] = flip.value;
    score_.digest += digest_of(static_cast<Time>(score_.flips++), flip.variable, flip.value);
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
  if (kind_.check(task_.problem, score_.values) != score_.cost)
    throw std::logic_error("the search and the checker disagree");
  const Status status = score_.cost <= enough_ ? Status::kSolved : Status::kUnknown;
  result.answer = answer_at(score_, search_ ? status : Status::kUnsatisfiable);
  result.cycles = static_cast<double>(score_.flips);
  result.system = task_.options.system;
  result.engine = "sequential";
  result.seed = task_.options.seed;
  return result;
}

}  // namespace oscillon
