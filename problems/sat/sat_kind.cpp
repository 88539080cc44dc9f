#include "problems/sat/sat_kind.hpp"

#include "problems/sat/check.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon {
namespace {

class SatKind final : public AssignmentKind {
 public:
  SatKind()
      : AssignmentKind({.name = "cnf",
                        .description = "a CNF formula",
                        .plural = "formulas",
                        .constraint = "clause",
                        .solved = "SATISFIABLE",
                        .shows_best_values = true}) {}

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
    return count_empty_clauses(problem.as<Cnf>()) > 0;
  }

  [[nodiscard]] bool is_violated(std::span<const Term> terms, const GivenValues& values) const override {
    return std::ranges::none_of(terms, [&](Term term) { return values[term.variable] == term.word; });
  }
  /// A clause that a fixed variable meets is left out, and the others lose their fixed literals.
  [[nodiscard]] Problem without_fixed(const Problem& problem, const FixedValues& fixed) const override {
    const auto& cnf = problem.as<Cnf>();
    const GivenValues values = fixed.by_variable(cnf.variables);
    const auto is_true = [&](Literal literal) { return values[variable_of(literal)] == value_of(literal); };
    Cnf open{cnf.variables, {}};
    for (std::uint32_t clause = 0; clause < cnf.clauses.size(); ++clause) {
      if (std::ranges::any_of(cnf.clauses[clause], is_true)) continue;
      for (const Literal literal : cnf.clauses[clause]) {
        if (!values[variable_of(literal)]) open.clauses.items.push_back(literal);
      }
      open.clauses.end_row();
    }
    return open;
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
  [[nodiscard]] int exit_status(const Answer& answer) const override {
    if (answer.status == Status::kSolved && answer.cost == 0) return 10;
    return answer.status == Status::kUnsatisfiable ? 20 : 0;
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
