#include "experiment/judge/referee.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "io/checkpoint/archive.hpp"

namespace oscillon {
namespace {

Brief brief_of(Judges& judges, const Blueprint& blueprint, const Task& task, Holding holding) {
  const Transport& transport = judges.transport;
  const Share share = judges.pieces ? Share{transport.rank(), transport.size()} : Share();
  const PieceSource source = judges.pieces || !transport.is_root() ? judges.pieces : task.pieces();
  return {blueprint.kind,
          blueprint.shape.variables,
          std::move(judges.variables),
          blueprint.system.start_values(blueprint.kind, blueprint.options),
          std::move(holding),
          blueprint.addition_cycles.size(),
          [=](std::size_t stage) { return source ? source(stage, share) : Pieces(); }};
}

/// Of those that the program wants at set times, up to the start of this cycle.
Cycle timed_restarts_by(Cycle cycle, const Program& program) {
  if (program.restart_cycles == 0 || cycle < 0) return 0;
  const Cycle stretches = cycle / program.restart_cycles;
  if (!program.doubles_restart_cycles) return stretches;
  return static_cast<Cycle>(std::bit_width(static_cast<std::uint64_t>(stretches) + 1)) - 1;
}

}  // namespace

std::vector<Stimulus> Verdict::stimuli(const Blueprint& blueprint) const {
  const Program& program = blueprint.program;
  std::vector<Stimulus> stimuli;
  if (restarts)
    stimuli.push_back(Stimulus::for_variables(program.restart_input, blueprint.spared_by_restarts));
  if (adds) stimuli.push_back(program.on_addition.value());
  return stimuli;
}

Referee::Referee(Judges judges, const Blueprint& blueprint, const Task& task, Standing standing, Cycle cycle)
    : transport_(judges.transport),
      blueprint_(blueprint),
      admitted_(std::ranges::lower_bound(blueprint.addition_cycles, cycle) -
                blueprint.addition_cycles.begin()),
      jury_(transport_, judges.crew, brief_of(judges, blueprint, task, std::exchange(standing.holding, {})),
            transport_.is_root() ? standing.flips : Flips()) {
  const ModelOptions& options = blueprint.options;
  GoalSetup setup{.kind = blueprint.kind,
                  .jury = jury_,
                  .standing = decode<Standing>(transport_.broadcast(encode(standing))),
                  .time = cycle * options.oscillators.cycle,
                  .keep_going = options.keep_going,
                  .enough = broadcast_flat(transport_, transport_.is_root() ? task.enough() : 0),
                  .options = options.problem,
                  .parameters = options.params,
                  .additions = blueprint.addition_cycles.size(),
                  .admitted = admitted_};
  if (transport_.is_root()) {
    setup.problem = task.problem;
    setup.check = [this, task](std::span<const Value> values, std::size_t admitted) {
      // A compiled file may have been replaced during a long run, whose answer must not be lost for that.
      std::optional<std::int64_t> cost;
      why_unchecked_ = error_of([&] { cost = task.check(values, admitted); });
      if (!cost) why_unchecked_ += "; so the answer could not be checked from scratch";
      return cost;
    };
  }
  goal_ = blueprint.system.goal(setup);
}

Verdict Referee::verdict(Cycle previous, Cycle cycle, bool is_settled,
                         std::uint64_t flips_since_restart) const {
  const Program& program = blueprint_.program;
  const std::vector<Cycle>& additions = blueprint_.addition_cycles;
  const bool has_flipped_enough = program.restart_flips > 0 && flips_since_restart >= program.restart_flips;
  const bool has_run_enough = timed_restarts_by(cycle, program) > timed_restarts_by(previous, program);
  return {.is_settled = is_settled,
          .restarts = has_flipped_enough || has_run_enough,
          .adds = admitted_ < additions.size() && additions[admitted_] == cycle};
}

void Referee::begin(Cycle cycle, const Verdict& verdict) {
  if (verdict.restarts) jury_.note_restart();
  if (!verdict.adds) return;
  ++admitted_;
  goal_->admit(cycle * blueprint_.options.oscillators.cycle);
}

Standing Referee::standing() {
  return {goal_->score(), jury_.flips(), goal_->notes(), jury_.holding()};
}

}  // namespace oscillon
