#include "experiment/judge/panel.hpp"

#include <fmt/format.h>

#include <utility>

#include "actors/transport/collectives.hpp"

namespace oscillon {

Panel::Panel(Transport& transport, std::optional<Judges> judges, const Blueprint& blueprint, const Task& task,
             Standing standing, Cycle cycle)
    : transport_(transport), blueprint_(blueprint), task_(task) {
  if (judges) referee_.emplace(std::move(*judges), blueprint, task, std::move(standing), cycle);
}

void Panel::count(std::span<const Record> emissions) {
  if (blueprint_.kind.facts().counts_emissions) tally_.add(emissions);
}

void Panel::hand_in_counts() {
  if (!blueprint_.kind.facts().counts_emissions) return;
  const std::vector<PortCount> counts = gather_flat(transport_, std::exchange(tally_, {}).counts());
  if (referee_) referee_->goal().count(counts);
}

Standing Panel::standing() {
  hand_in_counts();
  return referee_ ? referee_->standing() : Standing();
}

Result Panel::result(double cycles) {
  hand_in_counts();
  Result result;
  Outcome outcome = referee_ ? referee_->jury().outcome(referee_->goal().wants_best_values()) : Outcome();
  on_root(transport_, [&] {
    result.answer = referee().goal().answer(std::move(outcome));
    result.late_error = referee().why_unchecked();
    task_.conclude(result.answer, result.late_error.empty());
  });
  result.late_error = transport_.broadcast(result.late_error);
  if (!transport_.is_root()) return result;
  result.kind = &task_.problem.kind();
  const auto cycle_length = static_cast<double>(task_.options.oscillators.cycle);
  const auto in_cycles = [&](std::optional<Time> time, double otherwise) {
    return time ? static_cast<double>(*time) / cycle_length : otherwise;
  };
  result.cycles = in_cycles(result.answer.time, cycles);
  if (result.answer.best) result.best_cycles = in_cycles(result.answer.best->time, result.cycles);
  result.system = task_.options.system;
  result.findings = task_.findings();
  result.labels = task_.labels;
  result.engine = name_in(kEngineNames, blueprint_.engine);
  result.seed = task_.options.seed;
  result.ranks = transport_.size();
  result.nodes = blueprint_.shape.nodes;
  result.tiles = blueprint_.shape.tile_count();
  result.cut = blueprint_.shape.cut();
  return result;
}

void Panel::refuse(const Runaway& runaway) const {
  const std::vector<std::string> names = task_.encoded.kind().node_names(task_.encoded);
  throw UserError(
      task_.name,
      fmt::format(
          "events seem to multiply without end: at {} ps, node {} took its tile past the budget of {} "
          "events a cycle in reply to others; if they do end, raise that with --param budget=N",
          runaway.time, names.empty() ? std::to_string(runaway.node) : "'" + names[runaway.node] + "'",
          runaway.budget));
}

}  // namespace oscillon
