#include "experiment/systems/users/user_inputs.hpp"

#include "problems/coloring/coloring_kind.hpp"
#include "problems/quadratic/quadratic_kind.hpp"
#include "problems/sat/literals.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {

std::vector<const ProblemKind*> kinds_for(const WireFunction<api::Formula>& /*wire*/) {
  return {&sat_kind()};
}

std::vector<const ProblemKind*> kinds_for(const WireFunction<api::Graph>& /*wire*/) {
  return {&coloring_kind()};
}

std::vector<const ProblemKind*> kinds_for(const WireFunction<api::Qubo>& /*wire*/) {
  return {&qubo_kind(), &maxcut_kind(), &independent_set_kind()};
}

void call_wiring(const WireFunction<api::Formula>& wire, Posing posed, api::Wiring& wiring) {
  const auto& cnf = posed.problem.as<Cnf>();
  std::vector<Literal> literals;
  // With all this room, the clauses never move.
  literals.reserve(cnf.clauses.items.size());
  api::Formula formula{cnf.variables, {}};
  formula.clauses.reserve(cnf.clauses.size());
  for_each_clause_node(cnf, [&](NodeId /*node*/, std::span<const Literal> clause) {
    formula.clauses.emplace_back(literals.insert(literals.end(), clause.begin(), clause.end()),
                                 clause.size());
  });
  wire(formula, wiring);
}

void call_wiring(const WireFunction<api::Graph>& wire, Posing posed, api::Wiring& wiring) {
  const auto& graph = posed.problem.as<Graph>();
  api::Graph shown{graph.vertices, colors_of(posed.options), {}};
  shown.edges.reserve(graph.edges.size());
  for (const auto [low, high] : graph.edges) shown.edges.push_back({low, high});
  wire(shown, wiring);
}

void call_wiring(const WireFunction<api::Qubo>& wire, Posing posed, api::Wiring& wiring) {
  const auto& quadratic = posed.problem.as<Quadratic>();
  const double sign = quadratic.is_maximized ? -1 : 1;
  const bool is_cut = posed.problem.is(maxcut_kind());
  api::Qubo qubo{quadratic.variables, std::vector<double>(quadratic.variables), {}};
  for (NodeId variable = quadratic.first_counted; variable < quadratic.end_counted; ++variable)
    qubo.biases[variable] = sign;
  for (const auto [low, high, weight] : quadratic.pairs) {
    if (is_cut || low == high) qubo.biases[low] += sign * weight;
    if (low == high) continue;
    // An edge is cut by x + y - 2xy.
    if (is_cut) qubo.biases[high] += sign * weight;
    if (qubo.couplings.empty() || qubo.couplings.back().low != low || qubo.couplings.back().high != high)
      qubo.couplings.push_back({low, high, 0});
    qubo.couplings.back().weight += (is_cut ? -2 : 1) * sign * weight;
  }
  wire(qubo, wiring);
}

}  // namespace oscillon
