#pragma once

#include "problems/goals/cost.hpp"
#include "problems/kind.hpp"

namespace oscillon {

/// An input port has twelve bits to spare for the number of its addition.
inline constexpr std::size_t kMaxAdditions = 4095;

/// A kind of problem whose answer is a value for each variable, and whose cost is a sum over constraints.
class AssignmentKind : public ProblemKind {
 public:
  using ProblemKind::ProblemKind;

  /// Throws for a problem of another kind.
  static const AssignmentKind& of(const Problem& problem) {
    return dynamic_cast<const AssignmentKind&>(problem.kind());
  }

  [[nodiscard]] virtual NodeId variables(const Problem& problem) const = 0;
  /// How many values a variable can take.
  [[nodiscard]] virtual Value domain(const ProblemOptions& options) const = 0;
  [[nodiscard]] virtual std::size_t constraints(const Problem& problem) const = 0;
  /// Follows what check() counts, for one share of the constraints. The problem outlives it.
  [[nodiscard]] virtual std::unique_ptr<Cost> cost(const Problem& problem, Share share) const = 0;
  /// A cost at or below this solves it. With weights, there may be none that does.
  [[nodiscard]] virtual std::int64_t enough(const ProblemOptions& /*options*/) const { return 0; }
  /// For the line of progress.
  [[nodiscard]] virtual std::string describe_cost(std::int64_t cost) const {
    return std::to_string(cost) + " violated";
  }
  [[nodiscard]] virtual bool is_plainly_unsatisfiable(const Problem& /*problem*/) const { return false; }

  /// Gives additions, as they were read, the problem's variables, and drops what would count twice.
  virtual void fit(const Problem& problem, std::span<Addition> additions) const;
  /// With these additions in it.
  [[nodiscard]] virtual Problem join(const Problem& problem, std::span<const Addition> additions) const;

  /// Values that are not given are drawn from the seed.
  [[nodiscard]] Standing start(const Problem& problem, const ProblemOptions& options, std::uint64_t seed,
                               const GivenValues& given) const override;
  /// A CostGoal.
  [[nodiscard]] std::unique_ptr<Goal> goal(GoalSetup setup) const override;
};

/// These values, with their cost.
Standing standing_at(const Problem& problem, std::vector<Value> values);

/// Brings additions of the problem's kind, which name none but its variables, into their kept form.
std::vector<Addition> arrange_additions(const Problem& problem, std::vector<Addition> additions);

/// The problem with these additions in it, if there are any.
Problem joined(const Problem& problem, std::span<const Addition> additions);

}  // namespace oscillon
