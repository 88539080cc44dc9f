#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "problems/coloring/encoded_goal.hpp"
#include "problems/coloring/encoding.hpp"
#include "problems/sat/sat_kind.hpp"
#include "problems/sat/spiking_rules.hpp"
#include "problems/sat/spiking_wiring.hpp"

namespace oscillon {
namespace {

/// A graph is encoded before the memory is checked, so this keeps the formula under a gigabyte.
constexpr std::uint64_t kMostNeuronsForAGraph = 60'000'000;

Cnf encode_graph(const Graph& graph, std::uint32_t colors, const std::string& file) {
  const std::uint64_t neurons =
      neurons_for(std::uint64_t{graph.vertices} * colors, graph.vertices + graph.edges.size() * colors);
  if (neurons > kMostNeuronsForAGraph) {
    throw UserError(file, "with " + std::to_string(colors) + " colours this graph takes " +
                              std::to_string(neurons) + " neurons, and the limit is " +
                              std::to_string(kMostNeuronsForAGraph));
  }
  return encode_coloring(graph, colors);
}

class SpikingSatSystem final : public System {
 public:
  SpikingSatSystem()
      : System({.name = "sat-spiking",
                .inputs = {&sat_kind(), &coloring_kind()},
                .summary = "The Loihi solver, as layers of spiking neurons. A cycle is an iteration.",
                .parameters = {fraction("probability", 0.25, 0, 1,
                                        "the chance that a variable of a false clause flips")},
                .takes_fixed = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return spiking_sat_size(task.encoded.as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_spiking_sat(task.encoded.as<Cnf>());
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    return program_of(Neuron{}, GuessNeuron{}, NoiseNeuron{{}, options.params.at("probability")});
  }

  void check_options(const ModelOptions& options) const override {
    if (colors_of(options.problem) == 0 || options.target.value_or(0) < 1) return;
    throw UserError(
        "--target: sat-spiking follows the clauses that encode a graph, and not its edges; --system "
        "coloring-quiet takes a target");
  }

  void check_run(const RunConditions& run) const override {
    require_phases("sat-spiking", Neuron::kPhases, run);
    if (chance_of_loss(run.options) > 0)
      throw UserError(
          "sat-spiking cannot take any loss of events, since one lost bias spike stops it for good");
  }

  [[nodiscard]] Problem encode(const Task& task) const override {
    if (task.problem.is(sat_kind())) return task.problem;
    return encode_graph(task.problem.as<Graph>(), colors_of(task.options.problem), task.name);
  }

  [[nodiscard]] FixedValues encode_fixed(const Task& task) const override {
    if (task.problem.is(sat_kind())) return task.fixed;
    return encode_fixed_colors(task.fixed, colors_of(task.options.problem));
  }

  [[nodiscard]] Standing start(const Task& task, const GivenValues& given) const override {
    const std::uint32_t colors = colors_of(task.options.problem);
    GivenValues encoded(given.size() * colors);
    for (std::size_t variable = 0; variable < encoded.size(); ++variable)
      encoded[variable] = Value{given[variable / colors] == variable % colors};
    return System::start(task, colors == 0 ? given : encoded);
  }

  /// All true, as in the paper.
  [[nodiscard]] StartValues start_values(const ProblemKind& /*kind*/,
                                         const ModelOptions& /*options*/) const override {
    return [](NodeId /*variable*/) { return Value{1}; };
  }

  [[nodiscard]] std::unique_ptr<Goal> goal(const GoalSetup& setup) const override {
    const std::uint32_t colors = colors_of(setup.options);
    if (colors == 0) return System::goal(setup);
    return std::make_unique<EncodedColoringGoal>(setup, colors);
  }
};

}  // namespace

std::unique_ptr<Solver> spiking_sat_system() {
  return std::make_unique<SpikingSatSystem>();
}

}  // namespace oscillon
