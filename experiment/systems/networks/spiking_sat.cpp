#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "io/problems/read_start.hpp"
#include "problems/coloring/encoding.hpp"
#include "problems/sat/spiking_rules.hpp"
#include "problems/sat/spiking_wiring.hpp"

namespace oscillon {
namespace {

/// A graph is encoded before the memory is checked, so this keeps the formula under a gigabyte.
constexpr std::uint64_t kMostNeuronsForAGraph = 60'000'000;

Cnf encode(const Graph& graph, std::uint32_t colors, const std::string& file) {
  const std::uint64_t neurons =
      neurons_for(std::uint64_t{graph.vertices} * colors, graph.vertices + graph.edges.size() * colors);
  if (neurons > kMostNeuronsForAGraph) {
    throw UserError(file, "with " + std::to_string(colors) + " colours this graph takes " +
                              std::to_string(neurons) + " neurons, and the limit is " +
                              std::to_string(kMostNeuronsForAGraph));
  }
  return encode_coloring(graph, colors);
}

/// All true, as in the paper, unless --init says otherwise.
std::vector<Value> first_guess(const Problem& problem, const ModelOptions& options) {
  const NodeId variables = std::get<Cnf>(problem).variables;
  std::vector<Value> values(variables, 1);
  if (options.init.empty()) return values;
  if (const std::uint32_t colors = options.colors; colors != 0) {
    const auto given = read_start_colors(options.init, variables / colors, colors);
    for (NodeId variable = 0; variable < variables; ++variable)
      values[variable] = given[variable / colors] == variable % colors ? 1 : 0;
  } else {
    std::ranges::transform(read_start_assignment(options.init, variables), values.begin(),
                           [](std::optional<Value> given) { return given.value_or(1); });
  }
  return values;
}

void check_run(const RunConditions& run) {
  require_phases("sat-spiking", Neuron::kPhases, run);
  if (chance_of_loss(run.options) > 0)
    throw UserError(
        "sat-spiking cannot take any loss of events, since one lost bias spike stops it for good");
}

}  // namespace

System spiking_sat_system() {
  return {
      .name = "sat-spiking",
      .input = ProblemKind::kCnf,
      .summary = "The Loihi solver, as layers of spiking neurons. A cycle is an iteration.",
      .parameters = {fraction("probability", 0.25, 0, 1,
                              "the chance that a variable of a false clause flips")},
      .size = [](const Problem& problem,
                 const ModelOptions&) { return spiking_sat_size(std::get<Cnf>(problem)); },
      .wire = [](const Problem& problem,
                 const ModelOptions&) { return wire_spiking_sat(std::get<Cnf>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions& options, const std::vector<Word>&) {
            return program_of(Neuron{}, GuessNeuron{}, NoiseNeuron{{}, options.params.at("probability")});
          },
      .check_run = check_run,
      .start = first_guess,
      .encode_graph = encode,
  };
}

}  // namespace oscillon
