#include "experiment/systems/built_in.hpp"
#include "experiment/systems/delivery.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "problems/coloring/quiet_rule.hpp"
#include "problems/coloring/quiet_wiring.hpp"

namespace oscillon {
namespace {

/// The vertices that clash, late in the search of a sparse random graph.
constexpr double kWakingShare = 0.05;

class QuietColoringSystem final : public System {
 public:
  QuietColoringSystem()
      : System(
            {.name = "coloring-quiet",
             .inputs = {&coloring_kind()},
             .summary =
                 "Our network for hard colourings, whose vertices sleep unless they clash. Needs --colors.",
             .parameters = {repeat_parameter()},
             .takes_fixed = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return quiet_coloring_size(task.problem.as<Graph>(), colors_of(task.options.problem));
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_quiet_coloring(task.problem.as<Graph>(), colors_of(task.options.problem), task.fixed);
  }

  [[nodiscard]] Program program(const ModelOptions& options,
                                const std::vector<Word>& /*rule_data*/) const override {
    const QuietVertex vertex{{}, colors_of(options.problem), repeat_for(options)};
    Program program = program_of(vertex);
    if (vertex.repeat == 0) program.waking_share = kWakingShare;
    return program;
  }
};

}  // namespace

std::unique_ptr<Solver> quiet_coloring_system() {
  return std::make_unique<QuietColoringSystem>();
}

}  // namespace oscillon
