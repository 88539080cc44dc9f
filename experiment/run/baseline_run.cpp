#include "experiment/run/baseline_run.hpp"

#include <algorithm>
#include <stdexcept>
#include <vector>

#include "problems/assignment_kind.hpp"
#include "problems/goals/best_keeper.hpp"

namespace oscillon {
namespace {

class BaselineRun : public Run {
 public:
  BaselineRun(Task task, const Standing& start)
      : task_(std::move(task)), kind_(AssignmentKind::of(task_.problem)), enough_(task_.enough()) {
    const StartValues drawn = kind_.start_values(task_.options.problem, task_.options.seed);
    now_.values.resize(kind_.variables(task_.problem));
    for (NodeId variable = 0; variable < now_.values.size(); ++variable)
      now_.values[variable] = drawn(variable);
    for (std::size_t place = 0; place < start.holding.values.size(); ++place)
      now_.values[start.holding.variables[place]] = start.holding.values[place];
    score_.best_cost = score_.cost = task_.check(now_.values, 0);
  }

  Wishes agree(Wishes own, const std::string& failure) override {
    if (!failure.empty()) throw UserError(failure);
    return own;
  }

  [[nodiscard]] const Score& score() const override { return score_; }
  [[nodiscard]] Holding holding() const override { return {}; }
  RunProgress progress() override { return {cycle(), kind_.describe_score(task_.problem, score_), 0}; }

 protected:
  [[nodiscard]] Status status() const { return score_.cost <= enough_ ? Status::kSolved : Status::kUnknown; }

  [[nodiscard]] Result result_with(Status status, const std::vector<Value>& best_values) const {
    if (task_.check(now_.values, 0) != score_.cost || task_.check(best_values, 0) != score_.best_cost)
      throw std::logic_error("the search and the checker disagree");
    Result result;
    result.kind = &kind_;
    result.answer = answer_at(status, score_, now_);
    result.answer.best = {best_values, best_cycle_};
    task_.conclude(result.answer);
    result.best_cycles = static_cast<double>(best_cycle_);
    result.findings = task_.fixed_findings();
    result.labels = task_.labels;
    result.cycles = static_cast<double>(cycle());
    result.system = task_.options.system;
    result.engine = "sequential";
    result.seed = task_.options.seed;
    return result;
  }

  Task task_;
  const AssignmentKind& kind_;
  std::int64_t enough_;
  Score score_;
  Outcome now_;
  Cycle best_cycle_ = 0;
};

class FlipRun final : public BaselineRun {
 public:
  FlipRun(const FlipBaseline& baseline, const Task& task, const Standing& start)
      : BaselineRun(task, start), open_task_(task.without_fixed()), best_(now_.values) {
    if (enough_ > 0 || !kind_.is_plainly_unsatisfiable(task_.problem))
      search_ = baseline.search(open_task_, now_.values);
  }

  StepReport step(const StepOrders& orders) override {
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

  [[nodiscard]] Cycle cycle() const override { return static_cast<Cycle>(now_.flips.count); }
  [[nodiscard]] bool is_settled() const override {
    return !search_ || is_exhausted_ || score_.cost <= enough_;
  }
  Result result() override {
    return result_with(search_ ? status() : Status::kUnsatisfiable, best_.values());
  }

 private:
  static constexpr Cycle kFlipsInAStep = 4096;

  /// What the search works on.
  Task open_task_;
  BestKeeper best_;
  /// Whether all that is still violated is beyond any flip.
  bool is_exhausted_ = false;
  /// Null if there is plainly no solution.
  std::unique_ptr<Search> search_;
  std::vector<Search::Flip> flips_;
};

/// It looks at the cost after each sweep.
class SweepRun final : public BaselineRun {
 public:
  SweepRun(const SweepBaseline& baseline, const Task& task, const Standing& start)
      : BaselineRun(task, start), sweeper_(baseline.sweeper(task, now_.values)), best_values_(now_.values) {}

  StepReport step(const StepOrders& orders) override {
    const Cycle until = std::min(orders.until, sweeps_ + 1 + kVisitsInAStep / (std::ssize(best_values_) + 1));
    while (sweeps_ < until && !is_settled()) {
      score_.cost += sweeper_->sweep(sweeps_++, now_.flips);
      if (score_.cost >= score_.best_cost) continue;
      score_.best_cost = score_.cost;
      std::ranges::copy(sweeper_->values(), best_values_.begin());
      best_cycle_ = sweeps_;
    }
    return {};
  }

  [[nodiscard]] Cycle cycle() const override { return sweeps_; }
  [[nodiscard]] bool is_settled() const override { return score_.cost <= enough_; }
  Result result() override {
    std::ranges::copy(sweeper_->values(), now_.values.begin());
    return result_with(status(), best_values_);
  }

 private:
  static constexpr Cycle kVisitsInAStep = 100'000;

  std::unique_ptr<Sweeper> sweeper_;
  std::vector<Value> best_values_;
  Cycle sweeps_ = 0;
};

}  // namespace

std::unique_ptr<Run> make_baseline_run(const Task& task, const Standing& start) {
  if (const auto* baseline = dynamic_cast<const FlipBaseline*>(task.solver))
    return std::make_unique<FlipRun>(*baseline, task, start);
  return std::make_unique<SweepRun>(dynamic_cast<const SweepBaseline&>(*task.solver), task, start);
}

}  // namespace oscillon
