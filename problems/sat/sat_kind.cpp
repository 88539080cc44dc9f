#include "problems/sat/sat_kind.hpp"

#include "problems/sat/check.hpp"

namespace oscillon {
namespace {

class SatKind final : public AssignmentKind {
 public:
  SatKind()
      : AssignmentKind({.name = "cnf",
                        .description = "a CNF formula",
                        .plural = "formulas",
                        .constraint = "clause",
                        .solved = "SATISFIABLE"}) {}

  [[nodiscard]] NodeId variables(const Problem& problem) const override {
    return problem.as<Cnf>().variables;
  }
  [[nodiscard]] Value domain(const ProblemOptions& /*options*/) const override { return 2; }
  [[nodiscard]] std::size_t constraint_count(const Problem& problem) const override {
    return problem.as<Cnf>().clauses.size();
  }
  void list_constraints(const Problem& problem, std::size_t first, std::size_t end,
                        Constraints& constraints) const override {
    list_clauses(problem.as<Cnf>(), first, end, constraints);
  }

  [[nodiscard]] std::optional<std::int64_t> check(const Problem& problem,
                                                  std::span<const Value> values) const override {
    return violated_clauses(problem.as<Cnf>(), values);
  }
  [[nodiscard]] std::unique_ptr<Cost> cost(const Constraints& constraints, NodeId variables) const override {
    return follow_clauses(constraints, variables);
  }
  [[nodiscard]] bool is_plainly_unsatisfiable(const Problem& problem) const override {
    return has_empty_clause(problem.as<Cnf>());
  }

  void fit(const Problem& problem, std::span<Addition> additions) const override {
    for (Addition& addition : additions)
      addition.constraints = Cnf{variables(problem), addition.constraints.as<Cnf>().clauses};
  }
  [[nodiscard]] Problem join(const Problem& problem, std::span<const Addition> additions) const override {
    Cnf cnf = problem.as<Cnf>();
    for (const Addition& addition : additions) {
      const Jagged<Literal>& clauses = addition.constraints.as<Cnf>().clauses;
      for (std::uint32_t clause = 0; clause < clauses.size(); ++clause) cnf.clauses.push_row(clauses[clause]);
    }
    return cnf;
  }

  [[nodiscard]] std::int64_t entry(std::size_t place, Value value) const override {
    return static_cast<std::int64_t>(place + 1) * (value != 0 ? 1 : -1);
  }
  [[nodiscard]] std::optional<std::int64_t> closing_entry() const override { return 0; }
  /// The SAT Competition's.
  [[nodiscard]] int exit_status(Status status) const override {
    if (status == Status::kSolved) return 10;
    return status == Status::kUnsatisfiable ? 20 : 0;
  }
};

}  // namespace

const AssignmentKind& sat_kind() {
  static const SatKind kind;
  return kind;
}

const ProblemKind& usual_kind(const Cnf& /*cnf*/) {
  return sat_kind();
}

}  // namespace oscillon
