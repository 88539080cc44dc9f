#include "experiment/run/trace_recorder.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "actors/transport/collectives.hpp"
#include "experiment/judge/goal.hpp"
#include "io/network/network_file.hpp"
#include "io/trace/trace_fabric.hpp"
#include "io/trace/trace_folder.hpp"
#include "io/trace/trace_summary.hpp"

namespace oscillon {
namespace {

/// The settings with those that the user gave in their place.
TraceSettings changed_by(TraceSettings settings, const TraceOptions& options, const Problem& problem,
                         NodeId nodes) {
  settings.level = options.level.value_or(settings.level);
  settings.from = options.from.value_or(settings.from);
  if (options.to) settings.to = options.to;
  if (!options.nodes) return settings;
  std::vector<std::string> names;
  if (const auto* network = std::get_if<TableNetwork>(&problem)) {
    for (const TableNode& node : network->nodes) names.push_back(node.name);
  }
  const std::string error = error_of([&] { settings.nodes = parse_node_list(*options.nodes, names, nodes); });
  if (!error.empty()) throw UserError("--record-nodes", error);
  return settings;
}

TraceSettings broadcast_settings(Transport& transport, const TraceSettings& own) {
  TraceSettings settings;
  settings.level = broadcast_flat(transport, own.level);
  settings.nodes.ranges = from_bytes<NodeRange>(broadcast(transport, to_bytes(own.nodes.ranges)));
  settings.from = broadcast_flat(transport, own.from);
  const Cycle to = broadcast_flat(transport, own.to.value_or(-1));
  if (to >= 0) settings.to = to;
  settings.cycle_ps = broadcast_flat(transport, own.cycle_ps);
  return settings;
}

/// A run commits its trace and then its checkpoint, so a kill leaves the trace one commit ahead at most. It
/// completes its trace with no checkpoint at the end only when it stops at a solution.
bool could_follow_a_kill(const TraceManifest& manifest, Cycle cycle, const ModelOptions& options) {
  if (manifest.complete && (options.keep_going || !ends_solved(manifest))) return false;
  return std::ranges::all_of(manifest.parts, [&](const TracePart& part) {
    return part.end <= cycle || (part.begin <= cycle && part.end == manifest.end);
  });
}

}  // namespace

TracePlan plan_new_trace(const TraceOptions& options, const LoadedInput& input, NodeId nodes, Cycle cycle) {
  TracePlan plan{.folder = options.folder, .manifest = {}};
  TraceSettings& settings = plan.manifest.settings;
  settings = changed_by({}, options, input.problem, nodes);
  settings.from = std::max(settings.from, cycle);
  settings.cycle_ps = input.options.oscillators.cycle;
  if (settings.to && *settings.to <= settings.from) {
    throw UserError("--record-to must come after cycle " + std::to_string(settings.from) +
                    ", where the recording starts");
  }
  plan.manifest.options_json = to_json(input.options);
  plan.manifest.end = cycle;
  return plan;
}

TracePlan plan_resumed_trace(const std::filesystem::path& folder, const TraceOptions& options,
                             const LoadedInput& input, Cycle cycle) {
  TracePlan plan{.folder = folder, .manifest = Trace(folder).manifest(), .is_new = false};
  plan.found_end = plan.manifest.end;
  const std::string options_json = to_json(input.options);
  if (NetworkFile(folder / kNetworkFileName).fingerprint() != input.fingerprint ||
      to_json(adopt_options(input.options, {"cycles"}, plan.manifest.options_json, folder)) != options_json) {
    throw UserError(folder, "this trace belongs to another run than the checkpoint, and is not overwritten");
  }
  if (plan.found_end > cycle && !could_follow_a_kill(plan.manifest, cycle, input.options)) {
    throw UserError(
        folder,
        fmt::format("this trace goes on to cycle {}, and is not cut back to the checkpoint at cycle {}; "
                    "resume the run's latest checkpoint, or begin a new trace with --trace NEW_DIR",
                    plan.found_end, cycle));
  }
  const TraceSettings& settings = plan.manifest.settings;
  if (changed_by(settings, options, input.problem, input.tiles->shape().nodes) != settings) {
    throw UserError(
        folder, "a --record option contradicts this trace; leave it out, or begin a new trace with --trace");
  }
  plan.is_finished = plan.found_end > cycle && plan.manifest.complete;
  if (plan.is_finished) return plan;
  plan.manifest = check_rewind(folder, cycle);
  plan.manifest.options_json = options_json;
  return plan;
}

void begin_trace(const TracePlan& plan, LoadedInput& input, const Model& model, const RunState& state,
                 const StageProgress& progress) {
  store_network(input, plan.folder / kNetworkFileName, progress);
  std::vector<Oscillator> oscillators(model.shape.nodes);
  for (TileId id = 0; id < model.shape.tile_count(); ++id) {
    const Tile tile = input.tiles->tile(id);
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      oscillators[tile.nodes[index]] =
          model.oscillator_of(tile.nodes[index], model.rules[tile.rules[index]], tile.settings[index]);
    }
  }
  const auto timing_of = [&](NodeId node) {
    return NodeTiming{Oscillator::picoseconds(oscillators[node].period),
                      Oscillator::picoseconds(oscillators[node].phase)};
  };
  write_trace_start(plan.folder, timing_of, state.score.values,
                    check_values(input.problem, state.score.values));
  commit_manifest(plan.folder, plan.manifest);
}

TraceRecorder::TraceRecorder(Transport& transport, TracePlan plan, Cycle cycle, const Score& score,
                             bool has_cost)
    : transport_(transport), plan_(std::move(plan)), committed_(cycle) {
  plan_.folder = broadcast(transport, plan_.folder.string());
  plan_.manifest.settings = broadcast_settings(transport, plan_.manifest.settings);
  all_or_none(transport, [&] {
    writer_.emplace(plan_.folder, plan_.manifest.settings, transport.rank(), cycle);
    if (!transport.is_root()) return;
    if (!plan_.is_new) rewind_trace(plan_.folder, cycle);
    writer_->start_values(score.values, has_cost ? std::optional(score.cost) : std::nullopt);
  });
}

bool TraceRecorder::wants(TraceLevel table, Cycle cycle) const {
  const TraceSettings& settings = plan_.manifest.settings;
  return settings.level >= table && cycle >= settings.from && cycle < settings.to.value_or(kNever);
}

void TraceRecorder::commit(Cycle end) {
  if (end == committed_) return;
  std::vector<TracePart> parts;
  all_or_none(transport_, [&] { parts = writer_->close_parts(end); });
  std::ranges::copy(gather_flat(transport_, parts), std::back_inserter(plan_.manifest.parts));
  plan_.manifest.end = committed_ = end;
  all_or_none(transport_, [&] {
    if (transport_.is_root()) commit_manifest(plan_.folder, plan_.manifest);
  });
}

void TraceRecorder::store_fabric(const FabricMap& map, const FabricTally& tally) {
  write_trace_fabric(plan_.folder, map, tally, plan_.manifest);
}

void TraceRecorder::mark_complete(const std::string& result_json) {
  plan_.manifest.result_json = result_json;
  plan_.manifest.complete = true;
  commit_manifest(plan_.folder, plan_.manifest);
}

}  // namespace oscillon
