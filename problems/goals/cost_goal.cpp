#include "problems/goals/cost_goal.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "problems/assignment_kind.hpp"

namespace oscillon {

CostGoal::CostGoal(const GoalSetup& setup)
    : Goal(setup),
      kind_(dynamic_cast<const AssignmentKind&>(setup.kind)),
      check_(setup.check),
      additions_(setup.additions),
      admitted_(setup.admitted),
      enough_(kind_.enough(setup.options)),
      keep_going_(setup.keep_going) {
  if (const GoalNotes& notes = setup.standing.notes; !notes.empty()) best_time_ = notes.numbers.at(0);
  score_.cost = jury_.put_in_force(admitted_);
  take(find_lows(quest(setup.time, setup.time + 1), {}));
  if (jury_.is_plainly_unsatisfiable(0)) refute(setup.time);
}

void CostGoal::admit(Time time) {
  score_.best_cost = score_.cost = jury_.put_in_force(++admitted_);
  if (jury_.is_plainly_unsatisfiable(admitted_)) refute(time);
  score_.best_cost = kNoCostYet;
}

void CostGoal::follow(const Batch& batch) {
  const Quest sought = quest(batch.begin, batch.end);
  const Lows lows = jury_.replay(batch, sought);
  costs_.clear();
  if (batch.wants_costs) costs_ = jury_.curve(sought, shown_cost_);
  take(lows);
}

Quest CostGoal::quest(Time begin, Time end) const {
  const bool may_settle = admitted_ == additions_ && !keep_going_ && !settled_;
  return {begin, end, score_.cost, best_time_ ? score_.best_cost - 1 : score_.best_cost,
          may_settle ? std::optional(enough_) : std::nullopt};
}

void CostGoal::take(const Lows& lows) {
  if (const std::optional<CostAt> low = lows.enough)
    settle(Status::kSolved, low->time, {low->cost, std::min(low->cost, score_.best_cost)});
  if (const std::optional<CostAt> low = lows.record) {
    score_.best_cost = low->cost;
    best_time_ = low->time;
    jury_.mark_best(low->time);
  }
  shown_cost_ = score_.cost = lows.cost;
}

void CostGoal::settle(Status status, Time time, Score score) {
  settled_ = {status, time, score, admitted_};
  jury_.settle(time);
}

void CostGoal::refute(Time time) {
  if (!settled_) settle(Status::kUnsatisfiable, time, score_);
}

std::string CostGoal::progress() const {
  return kind_.describe_cost(score_.cost);
}

Answer CostGoal::answer(Outcome outcome) const {
  const bool is_solved = score_.cost <= enough_ && admitted_ == additions_;
  const Settlement last =
      settled_.value_or(Settlement{is_solved ? Status::kSolved : Status::kUnknown, 0, score_, admitted_});
  if (const auto checked = check_(outcome.values, last.admitted); checked && checked != last.score.cost)
    throw std::logic_error("the goal and the checker disagree");
  Answer answer = answer_at(last.status, last.score, std::move(outcome));
  if (settled_) answer.time = last.time;
  return answer;
}

std::optional<Goal::Best> CostGoal::best() {
  if (!best_time_) return std::nullopt;
  return Best{score_.best_cost, jury_.best_values(), best_time_};
}

GoalNotes CostGoal::notes() const {
  GoalNotes notes;
  if (best_time_) notes.numbers.push_back(*best_time_);
  return notes;
}

}  // namespace oscillon
