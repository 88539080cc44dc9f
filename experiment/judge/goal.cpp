#include "experiment/judge/goal.hpp"

#include <fmt/core.h>

#include "experiment/systems/catalogue.hpp"
#include "io/problems/read_start.hpp"
#include "problems/coloring/check.hpp"
#include "problems/sat/check.hpp"
#include "problems/tsp/wiring.hpp"

namespace oscillon {

std::vector<Value> start_values(const Problem& problem, const ModelOptions& options) {
  if (const auto* network = std::get_if<TableNetwork>(&problem)) {
    if (!options.init.empty())
      throw UserError("--init is for formulas and graphs; a network file gives each node's state");
    return std::vector<Value>(network->nodes.size());
  }
  if (const auto* tsp = std::get_if<Tsp>(&problem)) return std::vector<Value>(TspNodes{tsp->cities}.count());
  const auto* cnf = std::get_if<Cnf>(&problem);
  std::vector<Value> values(cnf != nullptr ? cnf->variables : std::get<Graph>(problem).vertices);
  const auto variables = static_cast<NodeId>(values.size());
  const RandomStream stream(options.seed, Purpose::kStartValue);
  for (NodeId variable = 0; variable < variables; ++variable) {
    values[variable] =
        static_cast<Value>(uniform_below(stream.draw(variable).first, cnf != nullptr ? 2 : options.colors));
  }
  if (options.init.empty()) return values;
  const auto given = cnf != nullptr ? read_start_assignment(options.init, variables)
                                    : read_start_colors(options.init, variables, options.colors);
  for (NodeId variable = 0; variable < variables; ++variable)
    values[variable] = given[variable].value_or(values[variable]);
  return values;
}

Score start_score(const Problem& problem, const ModelOptions& options) {
  const auto own_start = system_named(options.system).start;
  Score score{.values = (own_start != nullptr ? own_start : start_values)(problem, options)};
  score.cost = score.best_cost = check_values(problem, score.values).value_or(0);
  if (const auto* tsp = std::get_if<Tsp>(&problem); tsp != nullptr && !options.init.empty()) {
    score.tours.best = read_start_tour(options.init, tsp->cities);
    score.tours.best_length = tour_length(*tsp, score.tours.best).value();
  }
  return score;
}

std::optional<std::int64_t> check_values(const Problem& problem, std::span<const Value> values) {
  if (const auto* cnf = std::get_if<Cnf>(&problem)) return violated_clauses(*cnf, values);
  if (const auto* graph = std::get_if<Graph>(&problem)) return violated_edges(*graph, values);
  return std::nullopt;
}

std::unique_ptr<Objective> make_objective(const Problem& problem) {
  if (const auto* cnf = std::get_if<Cnf>(&problem)) return follow_clauses(*cnf);
  if (const auto* graph = std::get_if<Graph>(&problem)) return follow_edges(*graph);
  return nullptr;
}

bool is_plainly_unsatisfiable(const Problem& problem) {
  const auto* cnf = std::get_if<Cnf>(&problem);
  return cnf != nullptr && has_empty_clause(*cnf);
}

std::string describe_node(const Problem& problem, NodeId node) {
  const auto* network = std::get_if<TableNetwork>(&problem);
  return network != nullptr ? fmt::format("node '{}'", network->nodes[node].name)
                            : fmt::format("node {}", node);
}

}  // namespace oscillon
