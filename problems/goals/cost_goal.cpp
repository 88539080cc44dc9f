#include "problems/goals/cost_goal.hpp"

#include <algorithm>
#include <limits>
#include <stdexcept>

#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kChangesFetchedTogether = 64;
constexpr std::size_t kMostVariablesInCache = 2000;

}  // namespace

void replay_changes(std::span<const Record> changes, Ledger& ledger, Cost& cost,
                    std::vector<std::int64_t>& rises) {
  ledger.begin_batch();
  rises.resize(changes.size());
  const std::span<const Value> values = ledger.score().values;
  for (std::size_t index = 0; index < changes.size(); ++index) {
    if (index % kChangesFetchedTogether == 0 && values.size() > kMostVariablesInCache) {
      const auto coming = changes.subspan(index, std::min(kChangesFetchedTogether, changes.size() - index));
      for (const Record& change : coming) __builtin_prefetch(&values[change.node]);
      cost.expect(coming);
    }
    const Value old_value = ledger.note(changes[index]);
    rises[index] = cost.change(values, changes[index].node, old_value);
  }
}

CostGoal::CostGoal(GoalSetup setup)
    : Goal(std::move(setup.standing.score)),
      problem_(std::move(setup.problem)),
      additions_(std::move(setup.additions)),
      admitted_(setup.admitted),
      enough_(AssignmentKind::of(problem_).enough(setup.options)),
      keep_going_(setup.keep_going) {
  if (GoalNotes& notes = setup.standing.notes; !notes.empty()) {
    best_time_ = notes.numbers.at(0);
    ledger_.mark(std::move(notes.lists.at(0)));
  }
  follow_those_in_force();
  end_picosecond(setup.time);
  mark_the_best();
  if (AssignmentKind::of(problem_).is_plainly_unsatisfiable(problem_)) refute(setup.time);
}

void CostGoal::follow_those_in_force() {
  cost_.reset();
  followed_ = joined(problem_, {additions_.data(), admitted_});
  cost_ = AssignmentKind::of(followed_).cost(followed_, {});
  ledger_.score().cost = cost_->reset(score().values);
}

void CostGoal::admit(Time time) {
  const Problem& added = additions_.at(admitted_++).constraints;
  follow_those_in_force();
  ledger_.score().best_cost = score().cost;
  if (AssignmentKind::of(added).is_plainly_unsatisfiable(added)) refute(time);
  ledger_.score().best_cost = std::numeric_limits<std::int64_t>::max();
  admitted_at_ = time;
}

void CostGoal::follow(std::span<const Record> changes) {
  replay_changes(changes, ledger_, *cost_, costs_);
  const std::optional<Time> admitted_at = std::exchange(admitted_at_, std::nullopt);
  if (admitted_at && (changes.empty() || changes.front().step.time != *admitted_at))
    end_picosecond(*admitted_at);
  for (std::size_t index = 0; index < changes.size(); ++index) {
    costs_[index] = ledger_.score().cost += costs_[index];
    if (index + 1 == changes.size() || changes[index + 1].step.time != changes[index].step.time)
      end_picosecond(changes[index].step.time);
  }
  mark_the_best();
}

void CostGoal::end_picosecond(Time time) {
  Score& now = ledger_.score();
  if (now.cost < now.best_cost || (now.cost == now.best_cost && !best_time_)) {
    now.best_cost = now.cost;
    best_time_ = time;
    best_is_marked_ = false;
  }
  if (is_solved_at(now.cost) && !keep_going_ && !settled_)
    settled_ = {Status::kSolved, time, ledger_.score_at(time), admitted_};
}

void CostGoal::mark_the_best() {
  if (!std::exchange(best_is_marked_, true)) ledger_.mark(*best_time_);
}

void CostGoal::refute(Time time) {
  if (!settled_) settled_ = {Status::kUnsatisfiable, time, score(), admitted_};
}

std::string CostGoal::progress() const {
  return AssignmentKind::of(problem_).describe_cost(score().cost);
}

Answer CostGoal::answer() const {
  const Status standing = is_solved_at(score().cost) ? Status::kSolved : Status::kUnknown;
  Answer answer = settled_ ? answer_at(settled_->score, settled_->status) : answer_at(score(), standing);
  if (settled_) answer.time = settled_->time;

  const ProblemKind& kind = problem_.kind();
  std::int64_t checked = kind.check(problem_, answer.values).value();
  for (const Addition& addition : std::span(additions_).first(settled_ ? settled_->admitted : admitted_))
    checked += kind.check(addition.constraints, answer.values).value();
  if (checked != answer.cost) throw std::logic_error("the goal and the checker disagree");
  return answer;
}

std::optional<Goal::Best> CostGoal::best() const {
  if (!best_time_) return std::nullopt;
  return Best{score().best_cost, ledger_.marked_values(), best_time_};
}

GoalNotes CostGoal::notes() const {
  GoalNotes notes;
  if (std::optional<Best> known = best()) {
    notes.numbers.push_back(known->time.value());
    notes.lists.push_back(std::move(known->values));
  }
  return notes;
}

}  // namespace oscillon
