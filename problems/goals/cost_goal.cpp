#include "problems/goals/cost_goal.hpp"

#include <algorithm>
#include <stdexcept>
#include <utility>

#include "problems/assignment_kind.hpp"

namespace oscillon {

CostGoal::CostGoal(const GoalSetup& setup)
    : Goal(setup),
      kind_(dynamic_cast<const AssignmentKind&>(setup.kind)),
      problem_(setup.problem),
      check_(setup.check),
      additions_(setup.additions),
      admitted_(setup.admitted),
      enough_(setup.enough),
      keep_going_(setup.keep_going) {
  const std::vector<std::int64_t>& notes = setup.standing.notes.numbers;
  if (!notes.empty() && notes[0] >= 0) best_time_ = notes[0];
  score_.cost = jury_.put_in_force(admitted_);
  if (notes.size() > 1) {
    // The values that it was saved with are those at which it settled.
    settled_ = {static_cast<Status>(notes[1]),         notes.at(2),      {notes.at(3), notes.at(4)},
                static_cast<std::size_t>(notes.at(5)), notes.at(6) != 0, notes.at(7) != 0};
    jury_.settle(setup.time);
    shown_cost_ = score_.cost;
    return;
  }
  if (best_time_ && may_settle() && score_.best_cost <= enough_) {
    const Score best{score_.best_cost, score_.best_cost};
    settle({.status = Status::kSolved,
            .time = setup.time,
            .score = best,
            .admitted = admitted_,
            .is_by_best = true});
  }
  take(find_lows(quest(setup.time, setup.time + 1), {}));
  if (is_hopeless(0)) refute(setup.time);
}

void CostGoal::admit(Time time) {
  score_.best_cost = score_.cost = jury_.put_in_force(++admitted_);
  if (is_hopeless(admitted_) && !settled_) settle({Status::kUnsatisfiable, time, score_, admitted_, true});
  score_.best_cost = kNoCostYet;
}

bool CostGoal::is_hopeless(std::size_t stage) const {
  return enough_ <= 0 && jury_.is_plainly_unsatisfiable(stage);
}

void CostGoal::follow(const Batch& batch) {
  const Quest sought = quest(batch.begin, batch.end);
  const Lows lows = jury_.replay(batch, sought);
  costs_.clear();
  if (batch.wants_costs) costs_ = jury_.curve(sought, shown_cost_);
  take(lows);
}

bool CostGoal::may_settle() const {
  return admitted_ == additions_ && !keep_going_ && !settled_;
}

Quest CostGoal::quest(Time begin, Time end) const {
  return {begin, end, score_.cost, best_time_ ? score_.best_cost - 1 : score_.best_cost,
          may_settle() ? std::optional(enough_) : std::nullopt};
}

void CostGoal::take(const Lows& lows) {
  if (const std::optional<CostAt> low = lows.enough) {
    const Score score{low->cost, std::min(low->cost, score_.best_cost)};
    settle({Status::kSolved, low->time, score, admitted_, score.cost == score.best_cost});
  }
  if (const std::optional<CostAt> low = lows.record) {
    score_.best_cost = low->cost;
    best_time_ = low->time;
    jury_.mark_best(low->time);
  }
  shown_cost_ = score_.cost = lows.cost;
}

void CostGoal::settle(const Settlement& settlement) {
  settled_ = settlement;
  jury_.settle(settlement.time);
}

void CostGoal::refute(Time time) {
  if (!settled_) settle({Status::kUnsatisfiable, time, score_, admitted_});
}

std::string CostGoal::progress() const {
  return kind_.describe_score(problem_, score_);
}

bool CostGoal::wants_best_values() const {
  return best_time_ && (!settled_ || (!settled_->is_record && *best_time_ <= settled_->time));
}

void CostGoal::require_cost(std::span<const Value> values, std::int64_t cost, std::size_t admitted) const {
  if (const auto checked = check_(values, admitted); checked && checked != cost)
    throw std::logic_error("the goal and the checker disagree");
}

Answer CostGoal::answer(Outcome outcome) const {
  const bool is_solved = score_.cost <= enough_ && admitted_ == additions_;
  const Settlement last =
      settled_.value_or(Settlement{is_solved ? Status::kSolved : Status::kUnknown, 0, score_, admitted_});
  std::optional<BestValues> best;
  if (last.is_record) best = {outcome.values, last.time};
  if (wants_best_values()) best = {std::move(outcome.best_values), best_time_};
  if (last.is_by_best) outcome.values = best.value().values;
  require_cost(outcome.values, last.score.cost, last.admitted);
  if (best && (best->values != outcome.values || last.score.best_cost != last.score.cost))
    require_cost(best->values, last.score.best_cost, last.admitted);
  Answer answer = answer_at(last.status, last.score, std::move(outcome));
  answer.best = std::move(best);
  if (settled_) answer.time = last.time;
  return answer;
}

std::optional<Goal::Best> CostGoal::best() {
  if (!best_time_) return std::nullopt;
  return Best{score_.best_cost, jury_.best_values(), best_time_};
}

GoalNotes CostGoal::notes() const {
  GoalNotes notes;
  if (best_time_ || settled_) notes.numbers.push_back(best_time_.value_or(-1));
  if (settled_) {
    const auto& [status, time, score, admitted, is_record, is_by_best] = *settled_;
    notes.numbers.insert(notes.numbers.end(),
                         {static_cast<std::int64_t>(status), time, score.cost, score.best_cost,
                          static_cast<std::int64_t>(admitted), is_record, is_by_best});
  }
  return notes;
}

}  // namespace oscillon
