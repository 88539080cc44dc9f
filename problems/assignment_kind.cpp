#include "problems/assignment_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <stdexcept>

#include "model/random.hpp"
#include "model/reporting/error.hpp"
#include "problems/goals/cost_goal.hpp"

namespace oscillon {

std::int64_t AssignmentKind::enough(const Problem& /*problem*/, const ProblemOptions& /*options*/,
                                    std::optional<double> target) const {
  constexpr double kAboveEveryCost = 0x1p62;
  if (target.value_or(0) < 0) {
    throw UserError(fmt::format("--target {}: the cost of {} counts violated {}s, so it is never below 0",
                                *target, facts().description, facts().constraint));
  }
  return static_cast<std::int64_t>(std::min(target.value_or(0), kAboveEveryCost));
}

void AssignmentKind::fit(const Problem& /*problem*/, std::span<Addition> /*additions*/) const {}

Problem AssignmentKind::join(const Problem& /*problem*/, std::span<const Addition> /*additions*/) const {
  throw std::logic_error("nothing can be added to " + facts().description);
}

Standing AssignmentKind::start(const Problem& /*problem*/, const GivenValues& given) const {
  Standing standing{.score = {.best_cost = kNoCostYet}};
  for (NodeId variable = 0; variable < given.size(); ++variable) {
    if (const std::optional<Value> value = given[variable]) {
      standing.holding.variables.push_back(variable);
      standing.holding.values.push_back(*value);
    }
  }
  return standing;
}

StartValues AssignmentKind::start_values(const ProblemOptions& options, std::uint64_t seed) const {
  return [stream = RandomStream(seed, Purpose::kStartValue), choices = domain(options)](NodeId variable) {
    return static_cast<Value>(uniform_below(stream.draw(variable).first, choices));
  };
}

std::unique_ptr<Goal> AssignmentKind::goal(const GoalSetup& setup) const {
  return std::make_unique<CostGoal>(setup);
}

void for_each_constraint(const Problem& problem, const std::function<void(std::span<const Term>)>& visit) {
  constexpr std::size_t kListedTogether = 1U << 16;
  const AssignmentKind& kind = AssignmentKind::of(problem);
  const std::size_t count = kind.constraint_count(problem);
  for (std::size_t first = 0; first < count; first += kListedTogether) {
    Constraints some;
    kind.list_constraints(problem, first, std::min(count, first + kListedTogether), some);
    for (std::uint32_t row = 0; row < some.size(); ++row) visit(some[row]);
  }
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
