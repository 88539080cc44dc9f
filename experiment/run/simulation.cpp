#include "experiment/run/simulation.hpp"

#include <algorithm>
#include <map>
#include <stdexcept>
#include <utility>

#include "actors/fabric_sum.hpp"
#include "actors/reference/reference_engine.hpp"
#include "actors/thread_room.hpp"
#include "actors/transport/collectives.hpp"
#include "actors/virtual/kernel/big_vector.hpp"
#include "actors/virtual/virtual_engine.hpp"

namespace oscillon {
namespace {

std::unique_ptr<Engine> make_engine(Transport& transport, const Blueprint& blueprint, const TileSource& tiles,
                                    const std::vector<TileId>& bounds, Crew& crew) {
  if (blueprint.engine == EngineKind::kVirtual)
    return make_virtual_engine(blueprint.model, blueprint.program.make_kernel, tiles, bounds, transport,
                               crew);
  if (blueprint.engine == EngineKind::kReference && transport.size() == 1)
    return make_reference_engine(blueprint.model, tiles);
  throw std::logic_error("a Simulation runs on the virtual engine, or on the reference engine and one rank");
}

unsigned startable(unsigned threads, Transport& transport) {
  all_or_none(transport, [&] {
    if (threads > 1) require_room_for_threads(threads - 1);
  });
  return threads;
}

/// Each worker judges the variables on its own tiles.
Judges judges_of(Transport& transport, Crew& crew, const NetworkShape& shape, const Deployment& deployment) {
  const std::size_t workers = deployment.bounds.size() - 1;
  const std::size_t threads = workers / transport.size();
  Judges judges{transport, crew, std::vector(threads, IdIndex(workers == 1 ? shape.variables : 0)),
                deployment.pieces};
  if (workers == 1) return judges;
  all_or_none(transport, [&] {
    crew.run([&](unsigned thread) {
      const auto bounds = std::span(deployment.bounds).subspan(transport.rank() * threads + thread);
      std::vector<NodeId> variables;
      for (TileId tile = bounds[0]; tile < bounds[1]; ++tile) {
        const std::vector<NodeId> nodes = deployment.tiles->nodes_of(tile);
        variables.insert(variables.end(), nodes.begin(), std::ranges::lower_bound(nodes, shape.variables));
      }
      std::ranges::sort(variables);
      judges.variables[thread] = IdIndex(std::move(variables));
    });
  });
  return judges;
}

Snapshot first_snapshot(Transport& transport, const Task& task) {
  Snapshot snapshot;
  on_root(transport, [&] {
    if (!task.options.init.empty())
      throw UserError("a simulation reads no file; give it the start in a snapshot");
    if (!task.options.frequencies_file.empty() && !task.options.oscillators.frequencies)
      throw UserError("a simulation reads no file; give it the frequencies themselves");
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
      crew_(startable(working_threads(deployment.bounds, transport), transport), transport.stopwatch()),
      panel_(transport, judges_of(transport, crew_, blueprint_->shape, deployment), *blueprint_, task,
             std::exchange(before_.standing, {}), cycle_) {
  release_freed_memory();
  engine_ = make_engine(transport, *blueprint_, *deployment.tiles, deployment.bounds, crew_);
  deployment = {};
  release_freed_memory();
  if (from.tile) {
    all_or_none(transport, [&] { engine_->restore(cycle_, from.tile); });
  } else {
    engine_->start(panel_.referee().jury().values_of(engine_->variables()));
  }
  release_freed_memory();
  // What was in flight is in the engines' queues again.
  before_.events.in_flight = 0;
  injected_ = std::exchange(before_.injections, {});
  injected_.resize(broadcast_flat(transport, injected_.size()));
  for (std::vector<Word>& injection : injected_)
    injection = from_bytes<Word>(transport.broadcast(to_bytes(injection)));
  Simulation::agree({}, "");
  start_clock();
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
  std::vector<Stimulus> stimuli = verdict_.stimuli(*blueprint_);
  for (const std::vector<Word>& injection : std::exchange(injected_, {}))
    stimuli.push_back(Stimulus::for_nodes({injection.begin() + 1, injection.end()}, injection.front()));
  const Cycle cycle = cycle_++;
  const Spell computing(transport_.stopwatch(), Activity::kCompute);
  engine_->run_cycle({stimuli, blueprint_->kind.facts().counts_emissions || orders.emissions.holds(cycle),
                      blueprint_->model.may_log_packets && orders.packets.holds(cycle), orders.take_packets},
                     log_);
  if (const auto interval = blueprint_->options.link_interval; interval && cycle_ % *interval == 0)
    close_link_interval();
  transport_.stopwatch().switch_to(Activity::kJudge);
  return judge(cycle, orders);
}

void Simulation::inject(std::vector<NodeId> nodes, Port port) {
  nodes.insert(nodes.begin(), port);
  injected_.push_back(std::move(nodes));
}

void Simulation::step() {
  step({});
  agree({}, "");
}

void Simulation::close_link_interval() {
  FabricTally tally = sum_fabric_tallies(transport_, engine_->fabric_tally(false));
  if (transport_.is_root())
    before_.link_history.add_interval(blueprint_->model.flights.map(), tally += before_.fabric);
}

StepReport Simulation::judge(Cycle cycle, const StepOrders& orders) {
  const Time length = blueprint_->options.oscillators.cycle;
  const Batch batch{cycle * length, cycle_ * length, log_.changes, orders.costs.holds(cycle)};
  panel_.count(log_.emissions);
  panel_.referee().begin(cycle, verdict_);
  panel_.referee().goal().follow(batch);
  reported_changes_.clear();
  if (orders.changes.holds(cycle)) reported_changes_ = batch.in_model_order(blueprint_->shape.variables);
  return {reported_changes_, goal().costs(), log_.emissions, log_.packets, {batch.end - 1, score().cost}};
}

Wishes Simulation::agree(Wishes own, const std::string& failure) {
  /// All but the last count ranks.
  struct Votes {
    std::uint64_t stop, checkpoint, progress, failed, settled, flips_since_restart;
  };
  if (failure_.empty()) failure_ = failure.empty() ? blueprint_->program.fault() : failure;
  const Referee& referee = panel_.referee();
  const Votes all =
      sum_flat(transport_, Votes{own.stop, own.checkpoint, own.progress, log_.runaway || !failure_.empty(),
                                 goal().is_settled(), referee.jury().flips_since_restart()});
  if (all.failed > 0) fail();
  verdict_ = referee.verdict(cycle_ - 1, cycle_, all.settled > 0, all.flips_since_restart);
  has_agreed_ = true;
  return {all.stop > 0, all.checkpoint > 0, all.progress > 0};
}

void Simulation::fail() {
  std::optional<Runaway> first;
  for (const auto& runaway : gather_flat<std::optional<Runaway>>(transport_, {log_.runaway}))
    first = earlier(first, runaway);
  all_or_none(transport_, [&] {
    if (first) panel_.refuse(*first);
    if (!failure_.empty()) throw UserError(failure_);
  });
  throw std::logic_error("a rank has failed without a cause");
}

std::vector<NodePhase> Simulation::phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted) {
  if (cycle != cycle_) throw std::logic_error("a simulation knows only its present phases");
  if (!blueprint_->options.oscillators.has_wandering_phases()) return {};
  return engine_->phases(is_wanted);
}

RunProgress Simulation::progress() {
  return {cycle_, transport_.is_root() ? goal().progress() : "",
          sum_flat(transport_, engine_->delivered_roughly())};
}

RunState Simulation::gather_counts(bool with_tables) {
  RunState state = before_;
  state.cycle = cycle_;
  state.events += sum_flat(transport_, engine_->counts());
  state.cross_rank_events += sum_flat(transport_, engine_->events_to_other_ranks());
  state.fabric += sum_fabric_tallies(transport_, engine_->fabric_tally(with_tables));
  return state;
}

RunState Simulation::state() {
  if (!has_agreed_) agree({}, "");
  RunState state = gather_counts(false);
  state.standing = panel_.standing();
  state.injections = injected_;
  return state;
}

Snapshot Simulation::snapshot() {
  RunState saved_state = state();
  const auto tiles = std::make_shared<std::map<TileId, TileState>>();
  save_tiles([&](TileId tile, const TileState& saved) { tiles->emplace(tile, saved); });
  return {std::move(saved_state), [tiles](TileId tile) { return tiles->at(tile); }};
}

Result Simulation::result() {
  stop_clock();
  TimeSpent spent = sum_flat(transport_, spent_);
  const auto workers = sum_flat<std::int64_t>(transport_, crew_.size());
  const auto began = Clock::now();
  RunState counts = gather_counts(true);
  const double seconds = seconds_since(began);
  Result result = panel_.result(static_cast<double>(cycle_));
  start_clock();
  if (!transport_.is_root()) return result;
  result.threads = threads_;
  result.events = counts.events;
  result.cross_rank_events = counts.cross_rank_events;
  const FabricMap& map = blueprint_->model.flights.map();
  const ModelOptions& options = blueprint_->options;
  result.fabric = figures_of(map, counts.fabric, cycle_, options.oscillators.cycle);
  if (options.link_interval)
    add_intervals(*result.fabric, map, counts.fabric, cycle_, counts.link_history, *options.link_interval);
  const auto cycles = static_cast<double>(cycle_);
  const double ticks = cycles * blueprint_->shape.nodes * options.oscillators.mean_frequency();
  result.energy =
      energy_of(map, *result.fabric,
                {ticks, counts.events.delivered, cycles * static_cast<double>(options.oscillators.cycle)});
  result.fabric_tally = std::move(counts.fabric);
  result.seconds.fabric = seconds;
  const auto mean = [&](Activity activity) {
    return std::chrono::duration<double>(spent[activity] / workers).count();
  };
  result.seconds.spent = {mean(Activity::kCompute), mean(Activity::kExchange), mean(Activity::kJudge),
                          mean(Activity::kWait)};
  return result;
}

}  // namespace oscillon
