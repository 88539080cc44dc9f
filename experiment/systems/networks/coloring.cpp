#include "experiment/systems/built_in.hpp"
#include "experiment/systems/networks/growing.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "problems/coloring/paper_rule.hpp"
#include "problems/coloring/paper_wiring.hpp"

namespace oscillon {
namespace {

constexpr NodeId kLeastVerticesToStall = 50;

class ColoringSystem final : public System {
 public:
  ColoringSystem()
      : System({.name = "coloring",
                .inputs = {&coloring_kind()},
                .summary = "The journal paper's network with a node for each vertex. Needs --colors.",
                .takes_additions = true,
                .takes_fixed = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return coloring_size(joined(task.problem, task.additions).as<Graph>(), colors_of(task.options.problem));
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    Network network = task.additions.empty() ? wire_coloring(task.problem.as<Graph>())
                                             : wire_growing_coloring(task.problem, task.additions);
    deafen(network, task.fixed);
    return network;
  }

  [[nodiscard]] Doorway doorway(const Task& task) const override {
    return doorway_of_variables(task, colors_of(task.options.problem));
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    const std::uint32_t colors = colors_of(options.problem);
    if (!options.added_files.empty()) return growing_coloring_program(colors);
    Program program = program_of(ColoringVertex{{}, colors});
    program.advice_on_stall = "`--system coloring-quiet` solves far harder colourings";
    program.least_variables_for_advice = kLeastVerticesToStall;
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> coloring_system() {
  return std::make_unique<ColoringSystem>();
}

}  // namespace oscillon
