#include "experiment/systems/networks/growing.hpp"
#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/coloring/paper_rule.hpp"
#include "problems/coloring/paper_wiring.hpp"

namespace oscillon {

System coloring_system() {
  return {
      .name = "coloring",
      .input = ProblemKind::kGraph,
      .summary = "The journal paper's network with a node for each vertex. Needs --colors.",
      .parameters = {},
      .size =
          [](const Problem& problem, const ModelOptions& options) {
            return coloring_size(std::get<Graph>(problem), options.colors);
          },
      .wire = [](const Problem& problem,
                 const ModelOptions&) { return wire_coloring(std::get<Graph>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions& options, const std::vector<Word>&) {
            return options.added_files.empty() ? program_of(ColoringVertex{{}, options.colors})
                                               : growing_coloring_program(options.colors);
          },
      .wire_growing = wire_growing_coloring,
  };
}

}  // namespace oscillon
