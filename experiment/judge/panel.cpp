#include "experiment/judge/panel.hpp"

#include <utility>

#include "actors/transport/collectives.hpp"

namespace oscillon {

Panel::Panel(Transport& transport, const Blueprint& blueprint, const Task& task, Standing standing,
             Cycle cycle)
    : transport_(transport), blueprint_(blueprint) {
  on_root(transport, [&] { referee_.emplace(task, blueprint.program, std::move(standing), cycle); });
}

void Panel::count(std::span<const Record> emissions) {
  if (blueprint_.counts_emissions) tally_.add(emissions);
}

void Panel::hand_in_counts() {
  if (!blueprint_.counts_emissions) return;
  const std::vector<PortCount> counts = gather_flat(transport_, std::exchange(tally_, {}).counts());
  if (referee_) referee_->goal().count(counts);
}

Standing Panel::standing() {
  hand_in_counts();
  return referee_ ? referee_->goal().standing() : Standing();
}

Result Panel::result(double cycles) {
  hand_in_counts();
  Result result;
  if (!referee_) return result;
  const Task& task = referee_->task();
  result.kind = &task.problem.kind();
  result.answer = referee_->goal().answer();
  const auto cycle_length = static_cast<double>(task.options.oscillators.cycle);
  result.cycles = result.answer.time ? static_cast<double>(*result.answer.time) / cycle_length : cycles;
  result.system = task.options.system;
  result.findings = task.system().findings(task);
  result.engine = name_in(kEngineNames, blueprint_.engine);
  result.seed = task.options.seed;
  result.ranks = transport_.size();
  result.nodes = blueprint_.shape.nodes;
  result.tiles = blueprint_.shape.tile_count();
  result.cut = blueprint_.shape.cut();
  return result;
}

}  // namespace oscillon
