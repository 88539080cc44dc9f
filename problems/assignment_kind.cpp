#include "problems/assignment_kind.hpp"

#include <algorithm>
#include <stdexcept>

#include "model/random.hpp"
#include "problems/goals/cost_goal.hpp"

namespace oscillon {

void AssignmentKind::fit(const Problem& /*problem*/, std::span<Addition> /*additions*/) const {}

Problem AssignmentKind::join(const Problem& /*problem*/, std::span<const Addition> /*additions*/) const {
  throw std::logic_error("nothing can be added to " + facts().description);
}

Standing AssignmentKind::start(const Problem& problem, const ProblemOptions& options, std::uint64_t seed,
                               const GivenValues& given) const {
  std::vector<Value> values(variables(problem));
  const RandomStream stream(seed, Purpose::kStartValue);
  const Value choices = domain(options);
  for (NodeId variable = 0; variable < values.size(); ++variable) {
    const auto drawn = static_cast<Value>(uniform_below(stream.draw(variable).first, choices));
    values[variable] = given.empty() ? drawn : given[variable].value_or(drawn);
  }
  return standing_at(problem, std::move(values));
}

std::unique_ptr<Goal> AssignmentKind::goal(GoalSetup setup) const {
  return std::make_unique<CostGoal>(std::move(setup));
}

Standing standing_at(const Problem& problem, std::vector<Value> values) {
  const std::int64_t cost = problem.kind().check(problem, values).value();
  return {{.values = std::move(values), .cost = cost, .best_cost = cost}};
}

std::vector<Addition> arrange_additions(const Problem& problem, std::vector<Addition> additions) {
  if (additions.empty()) return {};
  std::ranges::stable_sort(additions, {}, &Addition::cycle);
  AssignmentKind::of(problem).fit(problem, additions);
  std::vector<Addition> arranged;
  for (auto first = additions.begin(); first != additions.end();) {
    const auto last = std::ranges::upper_bound(first, additions.end(), first->cycle, {}, &Addition::cycle);
    arranged.push_back({first->cycle, joined(first->constraints, {first + 1, last})});
    first = last;
  }
  return arranged;
}

Problem joined(const Problem& problem, std::span<const Addition> additions) {
  return additions.empty() ? problem : AssignmentKind::of(problem).join(problem, additions);
}

}  // namespace oscillon
