#include "experiment/judge/referee.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace oscillon {

std::vector<Stimulus> Verdict::stimuli(const Program& program) const {
  std::vector<Stimulus> stimuli;
  if (restarts) stimuli.push_back(Stimulus::for_variables(program.restart_input));
  if (adds) stimuli.push_back(program.on_addition.value());
  return stimuli;
}

Referee::Referee(Task task, const Program& program, Standing standing, Cycle cycle)
    : task_(std::move(task)),
      program_(program),
      admitted_(std::ranges::lower_bound(task_.additions, cycle, {}, &Addition::cycle) -
                task_.additions.begin()),
      goal_(task_.system().goal(task_, {.problem = task_.encoded,
                                        .standing = std::move(standing),
                                        .time = cycle * task_.options.oscillators.cycle,
                                        .keep_going = task_.options.keep_going,
                                        .options = task_.options.problem,
                                        .parameters = task_.options.params,
                                        .additions = task_.additions,
                                        .admitted = admitted_})) {}

Verdict Referee::verdict(Cycle cycle) const {
  const bool has_flipped_enough =
      program_.restart_flips > 0 && goal_->score().flips_since_restart >= program_.restart_flips;
  const bool has_run_enough =
      program_.restart_cycles > 0 && cycle > 0 && cycle % program_.restart_cycles == 0;
  return {.is_settled = goal_->is_settled(),
          .restarts = has_flipped_enough || has_run_enough,
          .adds = admitted_ < task_.additions.size() && task_.additions[admitted_].cycle == cycle};
}

void Referee::begin(Cycle cycle, const Verdict& verdict) {
  if (verdict.restarts) goal_->note_restart();
  if (!verdict.adds) return;
  ++admitted_;
  goal_->admit(cycle * task_.options.oscillators.cycle);
}

void Referee::follow(std::vector<Record>& records) {
  const auto is_change = [variables = goal_->score().values.size()](const Record& record) {
    return record.node < variables;
  };
  const auto signals =
      std::stable_partition(std::ranges::find_if_not(records, is_change), records.end(), is_change);
  goal_->follow({records.begin(), signals});
  std::for_each(signals, records.end(), [&](const Record& signal) { goal_->hear(signal); });
  records.erase(signals, records.end());
}

void Referee::refuse(const Runaway& runaway) const {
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
