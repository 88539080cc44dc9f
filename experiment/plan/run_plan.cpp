#include "experiment/plan/run_plan.hpp"

#include <fmt/format.h>

#include <utility>

#include "actors/transport/collectives.hpp"
#include "experiment/host/deployment.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/plan/engine_limits.hpp"
#include "experiment/plan/given_frequencies.hpp"
#include "experiment/plan/layout.hpp"
#include "experiment/systems/delivery.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/trace/trace_folder.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

/// A network's shape tells without a look at the constraints: each of a hub's has a connection to the others.
bool may_have_hubs(const LoadedInput& input, const NetworkSize& size) {
  constexpr std::uint64_t kFewConnections = 10'000'000;
  return !input.tiles || input.tiles->shape().connections > std::max(kFewConnections, 32 * size.targets);
}

/// Returns the network's size.
NetworkSize check_limits(RunPlan& plan, const HostOptions& host, const std::vector<RankResources>& ranks,
                         const Supervisor& supervisor) {
  const LoadedInput& input = plan.input;
  const Task& task = input.task;
  require_suitable_engine(host, task.system(), task.options);
  check_cycle_limit(task.options);
  const NetworkSize size = task.size();
  const std::size_t running_ranks = host.engine == EngineKind::kReference ? 1 : ranks.size();
  Workload workload{size, !input.tiles, running_ranks, host.engine};
  check_memory(workload, task.options, ranks, task.name);
  task.system().check_run({task.options, size.nodes, host.engine});
  // The search takes a table by variable, for which there is now known to be room.
  if (may_have_hubs(input, size)) plan.hubs = workload.hubs = find_hubs(task);
  if (plan.hubs.events > 0) check_memory(workload, task.options, ranks, task.name);
  if (const std::string caution = caution_about(plan.hubs, task, size); !caution.empty())
    supervisor.warn(caution);
  return size;
}

void warn_of_idle_options(const Request& request, const Task& task, std::uint64_t nodes,
                          const Supervisor& supervisor) {
  const ModelOptions& options = task.options;
  if (!task.additions.empty() && request.host.checkpoint.empty() &&
      options.cycles.value_or(kNever) <= task.additions.back().cycle) {
    supervisor.warn(fmt::format("the run stops before the addition at cycle {}, so it cannot end solved",
                                task.additions.back().cycle));
  }
  const GivenOptions& given = request.given;
  const TraceOptions& trace = request.host.trace;
  if (trace.phases > 0 && !trace.folder.empty() && !options.oscillators.has_wandering_phases()) {
    supervisor.warn(options.oscillators.ticks == TickMode::kPoisson
                        ? "Poisson ticks have no phase, so --record-phases does nothing"
                        : "these phases follow from the trace's start.h5, so --record-phases does nothing");
  }
  if (options.fabric.topology == Topology::kIdeal) {
    if (given.contains("tile-size") || given.contains("placement"))
      supervisor.warn("the ideal fabric is one tile, so --tile-size and --placement do nothing");
    if (given.contains("tiles")) supervisor.warn("the ideal fabric is one tile, so --tiles does nothing");
  } else if (given.contains("fabric") && fabric_is_instant(options, nodes)) {
    supervisor.warn(
        options.tiles
            ? "the network is on one tile, so no event enters the fabric"
            : "the network fits one tile, so no event enters the fabric; give a smaller --tile-size");
  }
}

/// A copy of a checkpoint gets a copy of the trace.
fs::path own_trace(const RunPlan& plan, const TraceLink& link, const Supervisor& supervisor) {
  const fs::path checkpoint = plan.folders.resumed_from;
  const std::optional<fs::path> original = find_original(checkpoint, link, plan.start.cycle);
  fs::path trace = find_trace(checkpoint, link, supervisor);
  if (!original) return trace;
  // The run has gone further, so this is more likely a stale backup than a second way.
  if (const Cycle end = read_manifest(trace).end; end > plan.start.cycle)
    refuse_cutting_back(trace, end, plan.start.cycle);
  if (plan.folders.checkpoint != plan.folders.resumed_from) {
    throw UserError(
        checkpoint,
        fmt::format("this is a copy of {}, which keeps the trace; begin a new one with --trace NEW_DIR",
                    original->string()));
  }
  fs::path fork = checkpoint / "trace";
  fork_trace(trace, plan.start.cycle, fork);
  supervisor.warn(fmt::format("this is a copy of {}, which keeps the trace {}; this run's goes on in {}",
                              original->string(), trace.string(), fork.string()));
  return fork;
}

void resume_trace(RunPlan& plan, const TraceOptions& options, const TraceLink& link,
                  const Supervisor& supervisor) {
  if (options.folder.empty() && link.absolute_path.empty()) return;
  const fs::path folder =
      options.folder.empty() ? own_trace(plan, link, supervisor) : fs::path(options.folder);
  if (options.folder.empty() || (holds_files(folder) && !link.absolute_path.empty())) {
    plan.folders.locks.emplace_back(folder);
    plan.folders.trace = plan_resumed_trace(folder, options, plan.input, plan.start.cycle);
  } else {
    plan.folders.trace =
        plan_new_trace(options, plan.input, plan.input.tiles->shape().nodes, plan.start.cycle);
  }
}

/// For a run that leaves its checkpoint as it is, and so may be one of many from there. Only the first can
/// have the trace.
void resume_trace_if_free(RunPlan& plan, const TraceOptions& options, const TraceLink& link,
                          const Supervisor& supervisor) {
  const bool has_failed = !error_of([&] { resume_trace(plan, options, link, supervisor); }).empty();
  if (!has_failed && (!plan.folders.trace || plan.folders.trace->found_end == plan.start.cycle)) return;
  plan.folders.trace.reset();
  plan.folders.locks.clear();
  supervisor.warn(
      "the checkpoint's trace has gone further, is in use or cannot be read, so this run records none; "
      "--trace begins a new one");
}

void warn_if_trace_is_ahead(const TracePlan& trace, Cycle cycle, const Supervisor& supervisor) {
  if (trace.is_finished) {
    supervisor.warn(
        fmt::format("{}: this trace already holds the run up to its solution, and is left as it is",
                    trace.folder.string()));
  } else if (trace.found_end > cycle) {
    supervisor.warn(
        fmt::format("{}: the rows from cycle {} to {} lie past the checkpoint; they are dropped, and "
                    "recorded again as the run gets there",
                    trace.folder.string(), cycle, trace.found_end));
  }
}

}  // namespace

Checkpoint RunPlan::checkpoint_settings(const std::string& folder, Cycle cycle) const {
  ModelOptions options = input.task.options;
  // A steered run may have passed the limit that it resumed with.
  if (options.cycles) options.cycles = std::max(*options.cycles, cycle);
  return {
      to_json(options), input.fingerprint, folders.checkpoint_every, folders.link_to_trace(folder), {}, {}};
}

RunPlan plan_new_run(const Request& request, InputKind kind, const std::vector<RankResources>& ranks,
                     const Supervisor& supervisor) {
  const HostOptions& host = request.host;
  RunPlan plan;
  require_suitable_engine(host, !host.checkpoint.empty() || host.checkpoint_every);
  plan.input = read_input(request, kind, supervisor);
  LoadedInput& input = plan.input;
  if (input.task.problem.kind().facts().is_network && !request.model.cycles && !host.time_limit &&
      !request.is_steered)
    throw UserError(input.task.name, "such a network is never solved, so it needs --cycles");
  const FrequencyList frequencies = take_frequencies(request, input.task, supervisor);
  const NetworkSize size = check_limits(plan, host, ranks, supervisor);
  require_fitting_frequencies(frequencies, input);
  if (input.tiles) require_sound_links(input.task.options.fabric, input.tiles->shape().tile_count());
  warn_of_idle_options(request, input.task, size.nodes, supervisor);
  plan.start.standing = read_start(input.task);

  if (!host.trace.folder.empty())
    plan.folders.trace = plan_new_trace(host.trace, input, static_cast<NodeId>(size.nodes), 0);
  plan.folders.checkpoint = host.checkpoint;
  plan.folders.checkpoint_every = host.checkpoint_every.value_or(0);
  plan.folders.require_owners(host);
  plan.folders.claim();

  const auto start = Clock::now();
  if (!input.tiles)
    input.tiles = place_task(input.task, supervisor.on_stage, placing_threads(host.threads, ranks.front()));
  plan.seconds_placing = seconds_since(start);
  require_fitting_frequencies(frequencies, input);
  drop_unused_frequencies(input);
  return plan;
}

RunPlan plan_resumed_run(const Request& request, const std::vector<RankResources>& ranks,
                         const Supervisor& supervisor) {
  const HostOptions& host = request.host;
  const fs::path folder = request.input;
  RunPlan plan;
  require_suitable_engine(host, true);
  plan.folders.resumed_from = request.input;
  const bool same_folder =
      host.checkpoint.empty() ? !request.is_steered : is_same_folder(host.checkpoint, folder);
  plan.folders.checkpoint = same_folder ? request.input : host.checkpoint;
  if (same_folder && holds_files(folder)) plan.folders.locks.emplace_back(folder);

  Checkpoint checkpoint = read_checkpoint(folder);
  const ModelOptions options =
      options_with_stored(request, checkpoint.options_json, folder, OptionGroup::kModel);
  // The checkpoint's options stand, since the network may have been compiled for other links than the run
  // had.
  const std::string network = folder / kNetworkFileName;
  plan.input = read_compiled(network, request, supervisor.on_stage, [&](const NetworkFile& file) {
    if (file.fingerprint() == checkpoint.network_fingerprint) return ModelOptions(options);
    throw UserError(network, "this is not the network that the checkpoint was made from");
  });
  require_same_frequencies(request, plan.input.task);
  plan.start = std::move(checkpoint.state);
  plan.saved_records = std::move(checkpoint.records);
  plan.folders.checkpoint_every = host.checkpoint_every.value_or(checkpoint.every);
  if (options.cycles && *options.cycles < plan.start.cycle) {
    throw UserError(
        folder,
        fmt::format("--cycles {} is before this checkpoint, which is at cycle {}; cycles count from 0",
                    *options.cycles, plan.start.cycle));
  }
  check_limits(plan, host, ranks, supervisor);
  const bool may_fork = plan.folders.checkpoint.empty() && host.trace.folder.empty();
  (may_fork ? resume_trace_if_free : resume_trace)(plan, host.trace, checkpoint.trace, supervisor);
  plan.folders.require_owners(host);
  // The ranks find damage as they load their tiles, but by then the new folders are filled.
  if (plan.folders.has_new_checkpoint_folder() || (plan.folders.trace && plan.folders.trace->is_new))
    check_records(folder, plan.start.cycle, plan.saved_records);
  plan.folders.claim();
  if (plan.folders.trace) warn_if_trace_is_ahead(*plan.folders.trace, plan.start.cycle, supervisor);
  if (options.cycles == plan.start.cycle && !request.is_steered) {
    supervisor.warn(fmt::format("the run is already at its limit of {} cycles; raise it with --cycles",
                                plan.start.cycle));
  }
  return plan;
}

void save_changed_settings(const RunPlan& plan) {
  const std::string& folder = plan.folders.resumed_from;
  if (folder.empty() || folder != plan.folders.checkpoint) return;
  Checkpoint old = read_checkpoint(folder);
  Checkpoint head = plan.checkpoint_settings(folder, old.state.cycle);
  if (head.options_json == old.options_json && head.every == old.every && head.trace == old.trace) return;
  head.state = std::move(old.state);
  head.records = std::move(old.records);
  commit_checkpoint(folder, head);
}

}  // namespace oscillon
