#include "problems/quadratic/quadratic_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <limits>
#include <utility>

#include "problems/quadratic/exact_sum.hpp"

namespace oscillon {
namespace {

constexpr const char* kMaximize = "maximize";
constexpr const char* kObjective = "objective";

/// What a weight adds to the cost.
class Pricing {
 public:
  explicit Pricing(const Quadratic& quadratic)
      : factor_(quadratic.scale.factor() * (quadratic.is_maximized ? -1 : 1)) {}

  std::int64_t operator()(double weight) const { return std::llround(weight * factor_); }

 private:
  double factor_;
};

/// As a decimal number, with all its digits.
std::string objective_at(std::int64_t cost, const Quadratic& quadratic) {
  return quadratic.scale.decimal(quadratic.is_maximized ? -cost : cost);
}

/// Calls visit(weight) for each part of the objective that these values bring about.
void for_each_weight_earned(const Quadratic& quadratic, PairForm form, std::span<const Value> values,
                            const auto& visit) {
  for (const auto [low, high, weight] : quadratic.pairs) {
    if (form == PairForm::kIfTheyDiffer ? values[low] != values[high] : values[low] != 0 && values[high] != 0)
      visit(weight);
  }
  for (NodeId variable = quadratic.first_counted; variable < quadratic.end_counted; ++variable) {
    if (values[variable] != 0) visit(1.0);
  }
}

/// The objective decides, since the cost has rounded weights, and a set may be larger than its cost says.
bool is_enough(const std::string& objective, std::int64_t cost, const Conclusion& from) {
  double reached = 0;
  const auto parsed = std::from_chars(objective.data(), objective.data() + objective.size(), reached);
  if (!from.target || parsed.ec != std::errc()) return cost <= from.enough;
  return from.problem.as<Quadratic>().is_maximized ? reached >= *from.target : reached <= *from.target;
}

Quadratic with_weight(const Graph& graph, double weight) {
  Quadratic quadratic{graph.vertices};
  quadratic.pairs.reserve(graph.edges.size());
  for (const auto [low, high] : graph.edges) quadratic.pairs.push_back({low, high, weight});
  return quadratic;
}

ProblemKind::Facts completed(ProblemKind::Facts facts) {
  facts.solved = "SOLVED";
  facts.answers_with_best_values = true;
  return facts;
}

class IndependentSetKind final : public QuadraticKind {
 public:
  IndependentSetKind()
      : QuadraticKind({.name = "mis",
                       .description = "an independent-set problem",
                       .plural = "independent-set problems",
                       .posed_as = "mis",
                       .constraint = "edge"},
                      PairForm::kIfBothAreSet) {}

  /// The empty set.
  [[nodiscard]] StartValues start_values(const ProblemOptions& /*options*/,
                                         std::uint64_t /*seed*/) const override {
    return [](NodeId /*vertex*/) { return Value{0}; };
  }

  /// Every set meets a target of 0, and none allows fixed vertices to be neighbours.
  [[nodiscard]] std::int64_t enough(const Problem& problem, const ProblemOptions& options,
                                    std::optional<double> target) const override {
    return std::min<std::int64_t>(QuadraticKind::enough(problem, options, target), 0);
  }
  [[nodiscard]] bool is_violated(std::span<const Term> terms, const GivenValues& values) const override {
    return terms[0].variable != terms[1].variable && values[terms[0].variable] == 1U &&
           values[terms[1].variable] == 1U;
  }

 private:
  [[nodiscard]] std::string objective(Answer& answer, const Conclusion& from) const override {
    if (!from.constraints) return "null";
    std::vector<Value>& is_chosen = answer.values;
    while (const std::optional<Problem> piece = from.constraints()) {
      for (const WeightedPair& edge : piece->as<Quadratic>().pairs) {
        if (is_chosen[edge.low] != 0 && is_chosen[edge.high] != 0)
          is_chosen[from.fixed.value_of(edge.high) ? edge.low : edge.high] = 0;
      }
    }
    return std::to_string(std::ranges::count(is_chosen, 1U));
  }
};

}  // namespace

QuadraticKind::QuadraticKind(Facts facts, PairForm form)
    : AssignmentKind(completed(std::move(facts))), form_(form) {}

Couplings QuadraticKind::couplings(const Problem& problem) const {
  Constraints pairs;
  pairs.items.reserve(2 * constraint_count(problem));
  list_constraints(problem, 0, constraint_count(problem), pairs);
  return {pairs, variables(problem), form_};
}

NodeId QuadraticKind::variables(const Problem& problem) const {
  return problem.as<Quadratic>().variables;
}

std::size_t QuadraticKind::constraint_count(const Problem& problem) const {
  const auto& quadratic = problem.as<Quadratic>();
  return quadratic.pairs.size() + (quadratic.end_counted - quadratic.first_counted);
}

void QuadraticKind::list_constraints(const Problem& problem, std::size_t first, std::size_t end,
                                     Constraints& constraints) const {
  const auto& quadratic = problem.as<Quadratic>();
  const std::vector<WeightedPair>& pairs = quadratic.pairs;
  const Pricing price(quadratic);
  for (std::size_t row = first; row < end; ++row) {
    const auto counted = static_cast<NodeId>(quadratic.first_counted + row - pairs.size());
    const WeightedPair pair = row < pairs.size() ? pairs[row] : WeightedPair{counted, counted, 1};
    list_pair(pair.low, pair.high, price(pair.weight), constraints);
  }
}

std::unique_ptr<Cost> QuadraticKind::cost(const Constraints& constraints, NodeId variables) const {
  return follow_couplings({constraints, variables, form_});
}

std::optional<std::int64_t> QuadraticKind::check(const Problem& problem,
                                                 std::span<const Value> values) const {
  const auto& quadratic = problem.as<Quadratic>();
  const Pricing price(quadratic);
  std::int64_t cost = 0;
  for_each_weight_earned(quadratic, form_, values, [&](double weight) { cost += price(weight); });
  return cost;
}

std::int64_t QuadraticKind::enough(const Problem& problem, const ProblemOptions& /*options*/,
                                   std::optional<double> target) const {
  if (!target) return std::numeric_limits<std::int64_t>::min();
  const auto& quadratic = problem.as<Quadratic>();
  return quadratic.scale.units_up_to(quadratic.is_maximized ? -*target : *target);
}

std::string QuadraticKind::describe_score(const Problem& problem, Score score) const {
  const auto& quadratic = problem.as<Quadratic>();
  return fmt::format("objective {}, at best {}", objective_at(score.cost, quadratic),
                     objective_at(score.best_cost, quadratic));
}

std::string QuadraticKind::caution(const Problem& problem) const {
  const auto& quadratic = problem.as<Quadratic>();
  if (quadratic.scale.is_exact) return "";
  const Pricing price(quadratic);
  const auto lost = std::ranges::count_if(
      quadratic.pairs, [&](const WeightedPair& pair) { return pair.weight != 0 && price(pair.weight) == 0; });
  if (lost == 0) return "";
  return fmt::format(
      "the search takes no notice of {} of the {} weights, which are too small beside the largest; the "
      "objective still counts them",
      lost, quadratic.pairs.size());
}

std::string QuadraticKind::objective(Answer& answer, const Conclusion& from) const {
  const auto& quadratic = from.problem.as<Quadratic>();
  if (quadratic.scale.is_exact) return objective_at(answer.best_cost.value(), quadratic);
  if (!from.constraints) return "null";
  ExactSum sum;
  while (const std::optional<Problem> piece = from.constraints())
    for_each_weight_earned(piece->as<Quadratic>(), form_, answer.values,
                           [&](double weight) { sum.add(weight); });
  return fmt::format("{}", sum.rounded());
}

void QuadraticKind::conclude(Answer& answer, const Conclusion& from) const {
  answer.values = std::move(answer.best.value().values);
  const std::string reached = objective(answer, from);
  answer.status = is_enough(reached, answer.best_cost.value(), from) ? Status::kSolved : Status::kFinished;
  const bool only_seems_met = answer.status != Status::kSolved && answer.best_cost.value() <= from.enough;
  answer.findings.push_back(
      {kObjective, reached,
       fmt::format("objective {}{}\n", reached,
                   only_seems_met ? ", which meets the target only with rounded weights" : "")});
  answer.findings.push_back({"cost_unit", objective_at(1, from.problem.as<Quadratic>()), ""});
}

std::string QuadraticKind::text(const Answer& answer, const std::string& figures) const {
  return fmt::format("{}o {}\ns {}\n{}", marked(figures, "c"),
                     std::ranges::find(answer.findings, kObjective, &Finding::key)->json,
                     answer.status == Status::kSolved ? facts().solved : "FINISHED",
                     value_lines(answer.values, "v"));
}

const QuadraticKind& maxcut_kind() {
  static const QuadraticKind kind({.name = "maxcut",
                                   .description = "a Max-Cut problem",
                                   .plural = "Max-Cut problems",
                                   .posed_as = "maxcut"},
                                  PairForm::kIfTheyDiffer);
  return kind;
}

const QuadraticKind& qubo_kind() {
  static const QuadraticKind kind({.name = "qubo",
                                   .description = "a QUBO",
                                   .plural = "QUBOs",
                                   .options = {{kMaximize, "", "Maximise a QUBO instead of minimising it"}}},
                                  PairForm::kIfBothAreSet);
  return kind;
}

const QuadraticKind& independent_set_kind() {
  static const IndependentSetKind kind;
  return kind;
}

Problem max_cut_of(const Graph& graph) {
  return {maxcut_kind(), with_weight(graph, 1)};
}

Problem independent_set_of(const Graph& graph) {
  Quadratic quadratic = with_weight(graph, -1);
  quadratic.end_counted = graph.vertices;
  return {independent_set_kind(), std::move(quadratic)};
}

bool maximizes(const ProblemOptions& options) {
  return options.contains(kMaximize);
}

}  // namespace oscillon
