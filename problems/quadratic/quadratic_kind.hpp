#pragma once

#include "problems/assignment_kind.hpp"
#include "problems/coloring/graph.hpp"
#include "problems/quadratic/couplings.hpp"
#include "problems/quadratic/quadratic.hpp"

namespace oscillon {

/// A kind of problem whose objective is a Quadratic. Its cost is that in units of the weights' scale, negated
/// if it is to be maximised. Its answer is the best values seen.
class QuadraticKind : public AssignmentKind {
 public:
  QuadraticKind(Facts facts, PairForm form);

  /// Throws for a problem of another kind.
  static const QuadraticKind& of(const Problem& problem) {
    return dynamic_cast<const QuadraticKind&>(problem.kind());
  }
  [[nodiscard]] Couplings couplings(const Problem& problem) const;

  [[nodiscard]] NodeId variables(const Problem& problem) const override;
  [[nodiscard]] Value domain(const ProblemOptions& /*options*/) const override { return 2; }
  [[nodiscard]] std::size_t constraint_count(const Problem& problem) const override;
  void list_constraints(const Problem& problem, std::size_t first, std::size_t end,
                        Constraints& constraints) const override;
  [[nodiscard]] std::unique_ptr<Cost> cost(const Constraints& constraints, NodeId variables) const override;
  [[nodiscard]] std::optional<std::int64_t> check(const Problem& problem,
                                                  std::span<const Value> values) const override;
  [[nodiscard]] std::int64_t enough(const Problem& problem, const ProblemOptions& options,
                                    std::optional<double> target) const override;
  [[nodiscard]] std::string describe_score(const Problem& problem, Score score) const override;
  [[nodiscard]] std::string caution(const Problem& problem) const override;
  void conclude(Answer& answer, const Conclusion& from) const override;
  [[nodiscard]] std::string text(const Answer& answer, const std::string& figures) const override;

 protected:
  /// Of an answer's best values, as a JSON number, or null if that cannot be told. It may improve them.
  [[nodiscard]] virtual std::string objective(Answer& answer, const Conclusion& from) const;

 private:
  PairForm form_;
};

/// The weight of the edges whose ends differ.
const QuadraticKind& maxcut_kind();
/// The sum of the weights whose variables are both set.
const QuadraticKind& qubo_kind();
/// The vertices that are set, less the edges between them. Dropping one end of each such edge leaves an
/// independent set of at least that size, and the answer is that set.
const QuadraticKind& independent_set_kind();

/// With a weight of 1 on each edge.
Problem max_cut_of(const Graph& graph);
Problem independent_set_of(const Graph& graph);

/// Whether a QUBO is to be maximised.
bool maximizes(const ProblemOptions& options);

}  // namespace oscillon
