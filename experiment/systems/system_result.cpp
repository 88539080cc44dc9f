#include "experiment/systems/system_result.hpp"

#include <stdexcept>

#include "problems/chip/node.hpp"
#include "problems/coloring/check.hpp"
#include "problems/coloring/encoding.hpp"

namespace oscillon {
namespace {

/// The monitor followed the formula, so the only colourings seen are the last and any that solved it.
void decode_coloring(const Graph& graph, std::uint32_t colors, Result& result) {
  result.kind = ProblemKind::kGraph;
  result.values = decode_colors(result.values, colors);
  result.cost = violated_edges(graph, result.values);
  if (result.status == Status::kSolved && result.cost != 0)
    throw std::logic_error("a solution of the encoding is no colouring");
  if (result.best_cost != 0) result.best_cost = result.cost;
  result.status = result.cost == 0 ? Status::kSolved : Status::kUnknown;
}

}  // namespace

void complete_for_system(const LoadedInput& input, Result& result) {
  if (input.source) decode_coloring(std::get<Graph>(*input.source), input.options.colors, result);
  if (const auto count_cells = system_named(input.options.system).chip_cells; count_cells != nullptr) {
    const std::uint64_t cells = count_cells(input.problem, input.options);
    result.chip = ChipFit{cells, cells <= kChipCells};
  }
}

}  // namespace oscillon
