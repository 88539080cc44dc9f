#pragma once

#include <functional>

#include "problems/fixed_values.hpp"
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
  [[nodiscard]] virtual std::size_t constraint_count(const Problem& problem) const = 0;
  /// Appends constraints [first, end). Each goes to the worker that has its first variable.
  virtual void list_constraints(const Problem& problem, std::size_t first, std::size_t end,
                                Constraints& constraints) const = 0;
  /// Follows what check() counts, for some constraints, whose variables may have been renumbered.
  [[nodiscard]] virtual std::unique_ptr<Cost> cost(const Constraints& constraints,
                                                   NodeId variables) const = 0;
  /// The highest cost that meets --target, or without one that solves it; with weights, there may be none
  /// that does. It refuses a target that makes no sense. The problem may have its variables alone.
  [[nodiscard]] virtual std::int64_t enough(const Problem& problem, const ProblemOptions& options,
                                            std::optional<double> target) const;
  /// For the line of progress. The problem may have its variables alone.
  [[nodiscard]] virtual std::string describe_score(const Problem& /*problem*/, Score score) const {
    return std::to_string(score.cost) + " violated";
  }
  [[nodiscard]] virtual bool is_plainly_unsatisfiable(const Problem& /*problem*/) const { return false; }

  /// Whether a constraint with these terms must be met, and is not, where all its variables have values here.
  [[nodiscard]] virtual bool is_violated(std::span<const Term> /*terms*/,
                                         const GivenValues& /*values*/) const {
    return false;
  }
  /// What systems are given in its place. It has the same variables, and the same cost wherever the fixed
  /// ones have their values.
  [[nodiscard]] virtual Problem without_fixed(const Problem& problem, const FixedValues& /*fixed*/) const {
    return problem;
  }

  /// Gives additions, as they were read, the problem's variables, and drops what would count twice.
  virtual void fit(const Problem& problem, std::span<Addition> additions) const;
  /// With these additions in it.
  [[nodiscard]] virtual Problem join(const Problem& problem, std::span<const Addition> additions) const;

  [[nodiscard]] Standing start(const Problem& problem, const GivenValues& given) const override;
  /// Drawn from the seed.
  [[nodiscard]] StartValues start_values(const ProblemOptions& options, std::uint64_t seed) const override;
  /// A CostGoal.
  [[nodiscard]] std::unique_ptr<Goal> goal(const GoalSetup& setup) const override;
};

/// Never holds more than a few of them.
void for_each_constraint(const Problem& problem, const std::function<void(std::span<const Term>)>& visit);

/// Brings additions of the problem's kind, which name none but its variables, into their kept form.
std::vector<Addition> arrange_additions(const Problem& problem, std::vector<Addition> additions);

/// The problem with these additions in it, if there are any.
Problem joined(const Problem& problem, std::span<const Addition> additions);

}  // namespace oscillon
