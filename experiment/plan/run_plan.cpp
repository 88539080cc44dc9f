#include "experiment/plan/run_plan.hpp"

#include <fmt/core.h>

#include <utility>

#include "experiment/host/memory_check.hpp"
#include "experiment/judge/goal.hpp"
#include "experiment/plan/engine_limits.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/trace/trace_layout.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return (fs::weakly_canonical(fs::absolute(path, ignored), ignored) / "").parent_path();
}

/// Returns the network's size.
NetworkSize check_limits(const RunPlan& plan, const HostOptions& host,
                         const std::vector<RankResources>& ranks) {
  const LoadedInput& input = plan.input;
  check_cycle_limit(input.options);
  const System& system = system_named(input.options.system);
  const NetworkSize size = network_size(input);
  const std::size_t running_ranks = host.engine == EngineKind::kReference ? 1 : ranks.size();
  check_memory({size, !input.tiles, running_ranks, host.engine}, input.options, ranks, input.name);
  if (system.check_run != nullptr) system.check_run({input.options, size.nodes, host.engine});
  return size;
}

void require_owners(const HostOptions& host, const RunPlan& plan) {
  const TraceOptions& trace = host.trace;
  if (!plan.trace && (trace.level || trace.nodes || trace.from || trace.to)) {
    throw UserError("the --record options need --trace DIR");
  }
  if (plan.checkpoint_folder.empty() && host.checkpoint_every)
    throw UserError("--checkpoint-every needs --checkpoint DIR");
}

/// Whether a run has begun to use this as its checkpoint folder. A trace has a network too, but also a start.
bool awaits_first_checkpoint(const fs::path& folder) {
  std::error_code ignored;
  return fs::exists(folder / kNetworkFileName, ignored) &&
         !fs::exists(folder / hdf5::kStartFileName, ignored);
}

/// Makes the folders that are new, and locks them.
void claim_folders(RunPlan& plan) {
  std::map<fs::path, std::pair<fs::path, std::string>> new_folders;
  if (plan.trace && !plan.checkpoint_folder.empty() &&
      resolved(plan.trace->folder) == resolved(plan.checkpoint_folder)) {
    throw UserError(plan.checkpoint_folder, "the trace and the checkpoints each need a folder of their own");
  }
  if (plan.trace && plan.trace->is_new)
    new_folders[resolved(plan.trace->folder)] = {plan.trace->folder, "trace"};
  if (plan.checkpoint_folder != plan.resumed_from) {
    if (holds_checkpoint(plan.checkpoint_folder)) {
      throw UserError(plan.checkpoint_folder,
                      "already holds a checkpoint, which is not overwritten; go on from "
                      "it with `oscillon resume`, or choose another folder");
    }
    if (awaits_first_checkpoint(plan.checkpoint_folder)) {
      throw UserError(plan.checkpoint_folder,
                      "a run has used this folder but wrote no checkpoint, so there is nothing to resume; "
                      "once that run has ended, remove this folder and its trace, or choose other folders");
    }
    new_folders[resolved(plan.checkpoint_folder)] = {plan.checkpoint_folder, "checkpoint"};
  }
  // In sorted order, so that either may lie inside the other.
  for (const auto& [full_path, folder] : new_folders) create_empty_folder(folder.first, folder.second);
  for (const auto& [full_path, folder] : new_folders) plan.locks.emplace_back(folder.first);
}

/// The trace that a checkpoint goes with. If both were copied or moved, that is the one beside it now.
fs::path find_trace(const fs::path& checkpoint_folder, const TraceLink& link, const Supervisor& supervisor) {
  std::error_code ignored;
  fs::path beside = resolved(checkpoint_folder / link.relative_path);
  if (fs::is_directory(beside, ignored)) return beside;
  if (fs::is_directory(link.absolute_path, ignored)) {
    supervisor.warn(fmt::format("there is no trace at {}, so the one at its first place is taken: {}",
                                beside.string(), link.absolute_path));
    return link.absolute_path;
  }
  throw UserError(beside,
                  "the checkpoint's trace is missing; give its new place, or a new folder, with --trace");
}

bool holds_files(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_directory(folder, ignored) && !fs::is_empty(folder, ignored);
}

void resume_trace(RunPlan& plan, const TraceOptions& options, const TraceLink& link,
                  const Supervisor& supervisor) {
  if (options.folder.empty() && link.absolute_path.empty()) return;
  const fs::path folder =
      options.folder.empty() ? find_trace(plan.resumed_from, link, supervisor) : fs::path(options.folder);
  if (options.folder.empty() || (holds_files(folder) && !link.absolute_path.empty())) {
    plan.locks.emplace_back(folder);
    plan.trace = plan_resumed_trace(folder, options, plan.input, plan.state.cycle);
  } else {
    plan.trace = plan_new_trace(options, plan.input, plan.input.tiles->shape().nodes, plan.state.cycle);
  }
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

RunPlan plan_new_run(const Request& request, InputKind kind, const std::vector<RankResources>& ranks,
                     const Supervisor& supervisor) {
  const HostOptions& host = request.host;
  RunPlan plan;
  require_suitable_engine(host, !host.checkpoint.empty() || host.checkpoint_every);
  plan.input = read_input(request, kind, supervisor.on_stage);
  LoadedInput& input = plan.input;
  require_suitable_engine(host, system_named(input.options.system));
  require_suitable_engine(host, input.options.fabric);
  if (host.engine == EngineKind::kRealtime && !input.additions.empty()) {
    throw UserError(
        "--engine realtime takes no --add, since its nodes never stand at the start of one cycle; use "
        "--engine virtual");
  }
  const NetworkSize size = check_limits(plan, host, ranks);
  if (!input.additions.empty() && host.checkpoint.empty() &&
      input.options.cycles.value_or(kNever) <= input.additions.back().cycle) {
    supervisor.warn(fmt::format("the run stops before the addition at cycle {}, so it cannot end solved",
                                input.additions.back().cycle));
  }
  if (input.options.fabric.topology == Topology::kIdeal &&
      (request.given.contains("tile_size") || request.given.contains("placement"))) {
    supervisor.warn("the ideal fabric is one tile, so --tile-size and --placement do nothing");
  }

  const FabricSpec& fabric = input.options.fabric;
  if (request.given.contains("fabric") && fabric.topology != Topology::kIdeal && !fabric.routes_local &&
      size.nodes <= input.options.tile_size) {
    supervisor.warn("the network fits one tile, so no event enters the fabric; give a smaller --tile-size");
  }

  plan.state.score = start_score(input.problem, input.options);

  if (!host.trace.folder.empty())
    plan.trace = plan_new_trace(host.trace, input, static_cast<NodeId>(size.nodes), 0);
  plan.checkpoint_folder = host.checkpoint;
  plan.checkpoint_every = host.checkpoint_every.value_or(0);
  require_owners(host, plan);
  claim_folders(plan);

  const auto start = Clock::now();
  if (!input.tiles) place_input(input, supervisor.on_stage);
  plan.seconds_placing = seconds_since(start);
  return plan;
}

RunPlan plan_resumed_run(const Request& request, const std::vector<RankResources>& ranks,
                         const Supervisor& supervisor) {
  const HostOptions& host = request.host;
  const fs::path folder = request.input;
  RunPlan plan;
  require_suitable_engine(host, true);
  plan.resumed_from = request.input;
  const bool same_folder = host.checkpoint.empty() || resolved(host.checkpoint) == resolved(folder);
  plan.checkpoint_folder = same_folder ? request.input : host.checkpoint;
  if (same_folder && holds_files(folder)) plan.locks.emplace_back(folder);

  Checkpoint checkpoint = read_checkpoint(folder);
  const ModelOptions options =
      adopt_options(options_of(request), request.given, checkpoint.options_json, folder);
  plan.input = read_compiled(folder / kNetworkFileName, options, {}, supervisor.on_stage);
  if (plan.input.fingerprint != checkpoint.network_fingerprint) {
    throw UserError(plan.input.name, "this is not the network that the checkpoint was made from");
  }
  plan.state = std::move(checkpoint.state);
  plan.saved_tiles = std::move(checkpoint.tiles);
  plan.checkpoint_every = host.checkpoint_every.value_or(checkpoint.every);
  if (options.cycles && *options.cycles < plan.state.cycle) {
    throw UserError(
        folder,
        fmt::format("--cycles {} is before this checkpoint, which is at cycle {}; cycles count from 0",
                    *options.cycles, plan.state.cycle));
  }
  check_limits(plan, host, ranks);
  resume_trace(plan, host.trace, checkpoint.trace, supervisor);
  require_owners(host, plan);
  // The ranks find damage as they load their tiles, but by then the new folders are filled.
  if (!same_folder || (plan.trace && plan.trace->is_new))
    check_tile_states(folder, plan.state.cycle, plan.saved_tiles);
  claim_folders(plan);
  if (plan.trace) warn_if_trace_is_ahead(*plan.trace, plan.state.cycle, supervisor);
  if (options.cycles == plan.state.cycle) {
    supervisor.warn(fmt::format("the run is already at its limit of {} cycles; raise it with --cycles",
                                plan.state.cycle));
  }
  return plan;
}

void save_changed_settings(const RunPlan& plan) {
  if (plan.resumed_from.empty() || plan.checkpoint_folder != plan.resumed_from) return;
  Checkpoint head = read_checkpoint(plan.resumed_from);
  const std::string options_json = to_json(plan.input.options);
  const TraceLink link = link_to_trace(plan);
  if (head.options_json == options_json && head.every == plan.checkpoint_every && head.trace == link) return;
  head.options_json = options_json;
  head.every = plan.checkpoint_every;
  head.trace = link;
  commit_checkpoint(plan.resumed_from, head);
}

TraceLink link_to_trace(const RunPlan& plan) {
  if (!plan.trace) return {};
  const fs::path trace = resolved(plan.trace->folder);
  return {trace.lexically_relative(resolved(plan.checkpoint_folder)), trace};
}

}  // namespace oscillon
