#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/chip/coloring_wiring.hpp"
#include "problems/chip/node.hpp"
#include "problems/chip/sat_wiring.hpp"
#include "problems/sat/literals.hpp"

namespace oscillon {
namespace {

Program chip_program(FrequencyBand of_variables, FrequencyBand of_others) {
  return program_of(ChipVariable{{{}, of_variables}}, ChipNode{{}, of_others});
}

std::vector<Word> count_nodes(const Problem& problem) {
  const Cnf& cnf = std::get<Cnf>(problem);
  return {cnf.variables, count_clause_nodes(cnf)};
}

/// The clauses get the slowest oscillators, so that each hears all its variables between two ticks.
Program chip_sat_program(const ModelOptions& options, const std::vector<Word>& counts) {
  const double clause_share = counts[1] / std::max(1.0, 1.0 * counts[0] + counts[1]);
  const double spread = options.oscillators.spread;
  return chip_program(FrequencyBand::between(clause_share, 1, spread),
                      FrequencyBand::between(0, clause_share, spread));
}

}  // namespace

System chip_sat_system() {
  return {
      .name = "sat-chip",
      .input = ProblemKind::kCnf,
      .summary = "3-SAT on the nodes of the prototype chip.",
      .parameters = {},
      .size = [](const Problem& problem,
                 const ModelOptions&) { return chip_sat_size(std::get<Cnf>(problem)); },
      .wire = [](const Problem& problem,
                 const ModelOptions&) { return wire_chip_sat(std::get<Cnf>(problem)); },
      .rule_data = count_nodes,
      .program = chip_sat_program,
      .longest_clause = kChipClauseLength,
      .chip_cells = [](const Problem& problem,
                       const ModelOptions&) { return chip_sat_cells(std::get<Cnf>(problem)); },
  };
}

System chip_coloring_system() {
  return {
      .name = "coloring-chip",
      .input = ProblemKind::kGraph,
      .summary = "Colouring on the nodes of the prototype chip. Needs --colors, from 2 to 8.",
      .parameters = {},
      .size =
          [](const Problem& problem, const ModelOptions& options) {
            return chip_coloring_size(std::get<Graph>(problem), options.colors);
          },
      .wire =
          [](const Problem& problem, const ModelOptions& options) {
            return wire_chip_coloring(std::get<Graph>(problem), options.colors);
          },
      .rule_data = nullptr,
      .program = [](const ModelOptions&, const std::vector<Word>&) { return chip_program({}, {}); },
      .check_options =
          [](const ModelOptions& options) {
            if (options.colors >= 2 && options.colors <= kMaxChipStates) return;
            throw UserError("--colors " + std::to_string(options.colors) +
                            ": coloring-chip takes 2 to 8 colours, since a node of the chip has 2 to 8 "
                            "states; --system coloring takes any number");
          },
      .chip_cells =
          [](const Problem& problem, const ModelOptions& options) {
            return chip_coloring_cells(std::get<Graph>(problem), options.colors);
          },
  };
}

}  // namespace oscillon
