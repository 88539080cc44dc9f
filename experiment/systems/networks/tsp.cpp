#include "experiment/systems/networks/program_of.hpp"
#include "experiment/systems/table.hpp"
#include "problems/tsp/rules.hpp"
#include "problems/tsp/wiring.hpp"

namespace oscillon {

System tsp_system() {
  return {
      .name = "tsp",
      .input = ProblemKind::kTsp,
      .summary = "The preprint's network of racing edges, which samples tours and favours short ones.",
      .parameters = {{"tours", 0, 0, std::uint64_t{1} << 53,
                      "stop after this many tours, spoilt ones included; 0 sets no such limit"}},
      .size = [](const Problem& problem, const ModelOptions&) { return tsp_size(std::get<Tsp>(problem)); },
      .wire = [](const Problem& problem, const ModelOptions&) { return wire_tsp(std::get<Tsp>(problem)); },
      .rule_data = nullptr,
      .program =
          [](const ModelOptions& options, const std::vector<Word>&) {
            return program_of(TspEdge{}, TourCompletion{{}, options.oscillators.spread});
          },
  };
}

}  // namespace oscillon
