#include "experiment/plan/trace_plan.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "actors/transport/collectives.hpp"
#include "experiment/options/stored_options.hpp"
#include "io/trace/trace_folder.hpp"
#include "io/trace/trace_summary.hpp"

namespace oscillon {
namespace {

/// By default, a trace has no more samples of phases than this for each cycle.
constexpr std::uint64_t kPhasesInACycle = 4096;

Cycle default_phase_interval(const NodeFilter& filter, NodeId nodes) {
  std::uint64_t recorded = filter.ranges.empty() ? nodes : 0;
  for (const NodeRange& range : filter.ranges) recorded += range.end - range.first;
  return std::max<Cycle>(1, static_cast<Cycle>((recorded + kPhasesInACycle - 1) / kPhasesInACycle));
}

/// The settings with those that the user gave in their place.
TraceSettings changed_by(TraceSettings settings, const TraceOptions& options, const Task& task,
                         NodeId nodes) {
  settings.level = options.level.value_or(settings.level);
  settings.from = options.from.value_or(settings.from);
  if (options.to) settings.to = options.to;
  // Other phases follow from the start file, or there are none.
  if (options.phases && task.options.oscillators.has_wandering_phases())
    settings.phase_interval = *options.phases;
  if (!options.nodes) return settings;
  const std::vector<std::string> names =
      names_of_nodes(task.encoded.kind().node_names(task.encoded), task.labels, nodes);
  const std::string error = error_of([&] { settings.nodes = parse_node_list(*options.nodes, names, nodes); });
  if (!error.empty()) throw UserError("--record-nodes", error);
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

void refuse_cutting_back(const std::filesystem::path& folder, Cycle end, Cycle cycle) {
  throw UserError(
      folder,
      fmt::format("this trace goes on to cycle {}, and is not cut back to the checkpoint at cycle {}; "
                  "resume the run's latest checkpoint, or begin a new trace with --trace NEW_DIR",
                  end, cycle));
}

TracePlan plan_new_trace(const TraceOptions& options, const LoadedInput& input, NodeId nodes, Cycle cycle) {
  TracePlan plan{.folder = options.folder, .manifest = {}};
  TraceSettings& settings = plan.manifest.settings;
  settings = changed_by({}, options, input.task, nodes);
  if (!options.phases && input.task.options.oscillators.has_wandering_phases())
    settings.phase_interval = default_phase_interval(settings.nodes, nodes);
  settings.from = std::max(settings.from, cycle);
  settings.cycle_ps = input.task.options.oscillators.cycle;
  if (settings.to && *settings.to <= settings.from) {
    throw UserError("--record-to must come after cycle " + std::to_string(settings.from) +
                    ", where the recording starts");
  }
  plan.manifest.options_json = to_json(input.task.options);
  plan.manifest.end = cycle;
  return plan;
}

TracePlan plan_resumed_trace(const std::filesystem::path& folder, const TraceOptions& options,
                             const LoadedInput& input, Cycle cycle) {
  TracePlan plan{.folder = folder, .manifest = Trace(folder).manifest(), .is_new = false};
  plan.found_end = plan.manifest.end;
  const std::string options_json = to_json(input.task.options);
  if (NetworkFile(folder / kNetworkFileName).fingerprint() != input.fingerprint ||
      to_json(adopt_options(input.task.options, changeable_options(), plan.manifest.options_json, folder)) !=
          options_json) {
    throw UserError(folder, "this trace belongs to another run than the checkpoint, and is not overwritten");
  }
  if (plan.found_end > cycle && !could_follow_a_kill(plan.manifest, cycle, input.task.options))
    refuse_cutting_back(folder, plan.found_end, cycle);
  const TraceSettings& settings = plan.manifest.settings;
  if (changed_by(settings, options, input.task, input.tiles->shape().nodes) != settings) {
    throw UserError(
        folder, "a --record option contradicts this trace; leave it out, or begin a new trace with --trace");
  }
  plan.is_finished = plan.found_end > cycle && plan.manifest.complete;
  if (plan.is_finished) return plan;
  plan.manifest = check_rewind(folder, cycle);
  plan.manifest.options_json = options_json;
  return plan;
}

}  // namespace oscillon
