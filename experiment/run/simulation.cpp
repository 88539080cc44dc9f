#include "experiment/run/simulation.hpp"

#include <map>
#include <stdexcept>
#include <utility>

#include "actors/reference/reference_engine.hpp"
#include "actors/transport/collectives.hpp"
#include "actors/virtual/virtual_engine.hpp"
#include "experiment/host/share_out.hpp"
#include "io/checkpoint/archive.hpp"

namespace oscillon {
namespace {

std::unique_ptr<Engine> make_engine(Transport& transport, const Blueprint& blueprint, const TileSource& tiles,
                                    const std::vector<TileId>& bounds) {
  if (blueprint.engine == EngineKind::kVirtual)
    return make_virtual_engine(blueprint.model, blueprint.program.make_shard, tiles, bounds, transport);
  if (blueprint.engine == EngineKind::kReference && transport.size() == 1)
    return make_reference_engine(blueprint.model, tiles);
  throw std::logic_error("a Simulation runs on the virtual engine, or on the reference engine and one rank");
}

Snapshot first_snapshot(Transport& transport, const Task& task) {
  Snapshot snapshot;
  on_root(transport, [&] {
    if (!task.options.init.empty())
      throw UserError("a simulation reads no file; give it the start in a snapshot");
    snapshot.state.standing = start_of(task);
  });
  return snapshot;
}

}  // namespace

Simulation::Simulation(Transport& transport, const Task& task, Deployment deployment, Snapshot from)
    : transport_(transport),
      blueprint_(std::move(deployment.blueprint)),
      threads_(deployment.threads),
      cycle_(broadcast_flat(transport, from.state.cycle)),
      before_(std::move(from.state)),
      engine_(make_engine(transport, *blueprint_, *deployment.tiles, deployment.bounds)) {
  deployment.tiles.reset();
  release_freed_memory();
  if (from.tile) {
    all_or_none(transport, [&] { engine_->restore(cycle_, from.tile); });
  } else {
    engine_->start(share_out_values(transport, engine_->variables(), before_.standing.score.values));
  }
  release_freed_memory();
  // What was in flight is in the engines' queues again.
  before_.events.in_flight = 0;
  panel_.emplace(transport, *blueprint_, task, std::exchange(before_.standing, {}), cycle_);
  if (const Referee* referee = panel_->referee()) verdict_ = referee->verdict(cycle_);
  agree({}, "");
}

Simulation::Simulation(Transport& transport, const Task& task, Deployment deployment)
    : Simulation(transport, task, std::move(deployment), first_snapshot(transport, task)) {}

Simulation::Simulation(Transport& transport, const Task& task)
    : Simulation(transport, task, deploy(transport, task)) {}

StepReport Simulation::step(const StepOrders& orders) {
  if (!has_agreed_) agree({}, "");
  has_agreed_ = false;
  if (cycle_ >= blueprint_->options.last_cycle())
    throw UserError("the run has reached the end of model time");
  std::vector<Stimulus> stimuli = verdict_.stimuli(blueprint_->program);
  std::ranges::move(std::exchange(injected_, {}), std::back_inserter(stimuli));
  const Cycle cycle = cycle_++;
  engine_->run_cycle({stimuli, blueprint_->counts_emissions || orders.emissions.holds(cycle),
                      blueprint_->model.may_log_packets && orders.packets.holds(cycle)},
                     log_);
  panel_->count(log_.emissions);
  gather_log();

  StepReport report;
  if (Referee* referee = panel_->referee()) failure_ = error_of([&] { report = judge(*referee, cycle); });
  report.emissions = log_.emissions;
  report.packets = log_.packets;
  return report;
}

void Simulation::step() {
  step({});
  agree({}, "");
}

StepReport Simulation::judge(Referee& referee, Cycle cycle) {
  if (log_.runaway) referee.refuse(*log_.runaway);
  StepReport report;
  referee.begin(cycle, verdict_);
  if (verdict_.adds) report.opening = {cycle * blueprint_->options.oscillators.cycle, score().cost};
  referee.follow(log_.changes);
  report.changes = log_.changes;
  report.costs = goal().costs();
  verdict_ = referee.verdict(cycle_);
  return report;
}

void Simulation::gather_log() {
  using MaybeRunaway = std::optional<Runaway>;
  if (!transport_.is_root()) {
    Bytes message;
    append_flat<MaybeRunaway>(message, {&log_.runaway, 1});
    append_flat<Record>(message, log_.changes);
    return transport_.send(0, std::move(message));
  }
  for (Rank rank = 1; rank < transport_.size(); ++rank) {
    const Bytes message = transport_.receive(rank);
    log_.runaway = earlier(log_.runaway, read_flat<MaybeRunaway>(message));
    append_from_bytes(log_.changes, std::string_view(message).substr(sizeof(MaybeRunaway)));
  }
  if (transport_.size() > 1) sort_records(log_.changes);
}

Wishes Simulation::agree(Wishes own, const std::string& failure) {
  struct Vote {
    Wishes wishes;
    bool failed;
    Verdict verdict;
  };
  if (failure_.empty()) failure_ = failure;
  const Vote all =
      combine_flat(transport_, Vote{own, !failure_.empty(), verdict_}, [](Vote lower, Vote higher) {
        return Vote{lower.wishes | higher.wishes, lower.failed || higher.failed, lower.verdict};
      });
  if (all.failed) {
    all_or_none(transport_, [&] {
      if (!failure_.empty()) throw UserError(failure_);
    });
  }
  verdict_ = all.verdict;
  has_agreed_ = true;
  return all.wishes;
}

RunProgress Simulation::progress() {
  RunProgress progress{cycle_, transport_.is_root() ? goal().progress() : "", 0};
  for (const EventCounts& counts : gather_flat<EventCounts>(transport_, {engine_->counts()}))
    progress.delivered += counts.delivered;
  return progress;
}

RunState Simulation::gather_counts(bool with_tables) {
  RunState state = before_;
  state.cycle = cycle_;
  for (const EventCounts& counts : gather_flat<EventCounts>(transport_, {engine_->counts()}))
    state.events += counts;
  for (const auto events : gather_flat<std::uint64_t>(transport_, {engine_->events_to_other_ranks()}))
    state.cross_rank_events += events;
  for (const Bytes& tally : transport_.gather(encode(engine_->fabric_tally(with_tables))))
    state.fabric += decode<FabricTally>(tally);
  return state;
}

RunState Simulation::state() {
  if (!has_agreed_) agree({}, "");
  if (is_settled()) throw UserError("this run has its answer, so there is nothing to go on with");
  RunState state = gather_counts(false);
  state.standing = panel_->standing();
  return state;
}

Snapshot Simulation::snapshot() {
  RunState saved_state = state();
  const auto tiles = std::make_shared<std::map<TileId, TileState>>();
  save_tiles([&](TileId tile, const TileState& saved) { tiles->emplace(tile, saved); });
  return {std::move(saved_state), [tiles](TileId tile) { return tiles->at(tile); }};
}

Result Simulation::result() {
  const auto began = Clock::now();
  RunState counts = gather_counts(true);
  const double seconds = seconds_since(began);
  Result result = panel_->result(static_cast<double>(cycle_));
  if (!transport_.is_root()) return result;
  result.threads = threads_;
  result.events = counts.events;
  result.cross_rank_events = counts.cross_rank_events;
  result.fabric = figures_of(blueprint_->model.flights.map(), counts.fabric, cycle_,
                             blueprint_->options.oscillators.cycle);
  result.fabric_tally = std::move(counts.fabric);
  result.seconds.fabric = seconds;
  return result;
}

}  // namespace oscillon
