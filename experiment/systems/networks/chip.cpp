#include <fmt/format.h>

#include "experiment/systems/built_in.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/rhythms.hpp"
#include "problems/chip/coloring_wiring.hpp"
#include "problems/chip/node.hpp"
#include "problems/chip/sat_wiring.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "problems/sat/literals.hpp"
#include "problems/sat/sat_kind.hpp"

namespace oscillon {
namespace {

Program chip_program(FrequencyBand of_variables, FrequencyBand of_others) {
  return program_of(ChipVariable{{{}, of_variables}}, ChipNode{{}, of_others});
}

Finding fit_of(std::uint64_t cells) {
  const bool fits = cells <= kChipCells;
  return {"chip", fmt::format(R"({{"cells":{},"fits":{}}})", cells, fits),
          fmt::format("chip cells {}: {} the 64 x 32 array\n", cells, fits ? "fits" : "does not fit")};
}

class ChipSatSystem final : public System {
 public:
  ChipSatSystem()
      : System({.name = "sat-chip",
                .inputs = {&sat_kind()},
                .summary = "3-SAT on the nodes of the prototype chip.",
                .takes_fixed = true,
                .widest_constraint = kChipClauseLength}) {}

  [[nodiscard]] HubCost hub_cost(const ModelOptions& options) const override {
    // Without a delay, the first clause to speak silences the others.
    return {options.delay > 0 ? 1.0 / 160 : 0};
  }
  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return chip_sat_size(task.problem.as<Cnf>());
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    return wire_chip_sat(task.problem.as<Cnf>());
  }

  [[nodiscard]] Program program(const ModelOptions& options, const std::vector<Word>& counts) const override {
    // The clauses get the slowest oscillators, so that each hears all its variables between two ticks.
    const double clause_share = counts[1] / std::max(1.0, 1.0 * counts[0] + counts[1]);
    const double spread = options.oscillators.spread;
    return chip_program(FrequencyBand::between(clause_share, 1, spread),
                        FrequencyBand::between(0, clause_share, spread));
  }

  void check_options(const ModelOptions& options) const override {
    require_uniform_mismatch(
        "the system sat-chip sets its own frequencies, with the slowest of a uniform spread for the clauses",
        options);
  }

  [[nodiscard]] std::vector<Word> rule_data(const Task& task) const override {
    const auto& cnf = task.problem.as<Cnf>();
    return {cnf.variables, count_clause_nodes(cnf)};
  }

  [[nodiscard]] std::vector<Finding> findings(const Task& task) const override {
    return {fit_of(chip_sat_cells(task.problem.as<Cnf>()))};
  }
};

class ChipColoringSystem final : public System {
 public:
  ChipColoringSystem()
      : System({.name = "coloring-chip",
                .inputs = {&coloring_kind()},
                .summary = "Colouring on the nodes of the prototype chip. Needs --colors, from 2 to 8.",
                .takes_fixed = true}) {}

  [[nodiscard]] NetworkSize size(const Task& task) const override {
    return chip_coloring_size(task.problem.as<Graph>(), colors_of(task.options.problem));
  }
  [[nodiscard]] Network wire(const Task& task) const override {
    Network network = wire_chip_coloring(task.problem.as<Graph>(), colors_of(task.options.problem));
    deafen(network, task.fixed);
    return network;
  }

  [[nodiscard]] Program program(const ModelOptions& /*options*/,
                                const std::vector<Word>& /*rule_data*/) const override {
    return chip_program({}, {});
  }

  void check_options(const ModelOptions& options) const override {
    const std::uint32_t colors = colors_of(options.problem);
    if (colors != 1 && colors <= kMaxChipStates) return;
    throw UserError("--colors " + std::to_string(colors) +
                    ": coloring-chip takes 2 to 8 colours, since a node of the chip has 2 to 8 "
                    "states; --system coloring takes any number");
  }

  [[nodiscard]] std::vector<Finding> findings(const Task& task) const override {
    return {fit_of(chip_coloring_cells(task.problem.as<Graph>(), colors_of(task.options.problem)))};
  }
};

}  // namespace

std::unique_ptr<Solver> chip_sat_system() {
  return std::make_unique<ChipSatSystem>();
}

std::unique_ptr<Solver> chip_coloring_system() {
  return std::make_unique<ChipColoringSystem>();
}

}  // namespace oscillon
