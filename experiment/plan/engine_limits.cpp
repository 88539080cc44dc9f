#include "experiment/plan/engine_limits.hpp"

#include <fmt/core.h>

namespace oscillon {
namespace {

/// Whether no event of a network of this size takes any time in the fabric, or can be lost there.
bool fabric_is_instant(const ModelOptions& options, std::uint64_t nodes) {
  return options.fabric.topology == Topology::kIdeal ||
         (nodes <= options.tile_size && !options.fabric.routes_local);
}

}  // namespace

void require_suitable_engine(const HostOptions& host, bool uses_checkpoints) {
  if (host.engine != EngineKind::kRealtime) {
    if (host.period_ms) throw UserError("--period-ms needs --engine realtime");
  } else if (uses_checkpoints) {
    throw UserError(
        "--engine realtime neither writes nor resumes checkpoints, since its nodes never stand at one "
        "instant; use --engine virtual");
  } else if (host.trace.level == TraceLevel::kPackets) {
    throw UserError(
        "--engine realtime does not follow packets from link to link; use --record events, or --engine "
        "virtual");
  }
}

void require_suitable_engine(const HostOptions& host, const System& system) {
  if (host.engine == EngineKind::kRealtime && system.needs_instant_delivery) {
    throw UserError(
        "the system " + system.name +
        " needs instant delivery, but on --engine realtime every event takes time; use --engine virtual");
  }
  if (host.engine == EngineKind::kRealtime && system.input == ProblemKind::kTsp) {
    throw UserError("the system " + system.name +
                    " cannot run on --engine realtime, whose timers are too coarse for the races between its "
                    "edges; use --engine virtual, with --delay for late events");
  }
}

void require_sound_delivery(const System& system, const Problem& problem, const ModelOptions& options) {
  if (!system.needs_instant_delivery) return;
  const auto refuse = [&](const std::string& cause) {
    throw UserError(fmt::format("the system {} needs instant delivery, and could give a wrong answer {}",
                                system.name, cause));
  };
  if (options.delay > 0) refuse("with --delay");
  if (options.loss > 0) refuse("with --loss");
  if (const std::uint64_t nodes = system.size(problem, options).nodes; !fabric_is_instant(options, nodes)) {
    refuse(fmt::format(
        "on this fabric, where events among its {} nodes would pass a router; use --fabric ideal", nodes));
  }
}

bool defaults_to_ideal_fabric(const System& system) {
  // Late events do the TSP network no such harm, but they spoil most of its tours.
  return system.needs_instant_delivery || system.input == ProblemKind::kTsp;
}

void require_suitable_engine(const HostOptions& host, const FabricSpec& fabric) {
  const bool is_plain_tree = fabric.topology == Topology::kTree && fabric.multicast == Multicast::kTable &&
                             !fabric.routes_local && !fabric.sets_a_rate();
  if (host.engine == EngineKind::kRealtime && !is_plain_tree && fabric.topology != Topology::kIdeal) {
    throw UserError(
        "--engine realtime has actors only for the routers of a tree with multicast by table, instant local "
        "delivery and no rate limit; use --engine virtual for this fabric");
  }
}

void check_cycle_limit(const ModelOptions& options) {
  const Cycle most_cycles = kEndOfTime / options.oscillators.cycle;
  if (options.cycles > most_cycles)
    throw UserError("--cycles: the limit is " + std::to_string(most_cycles) + " at this length of cycle");
  for (const AddedFile& added : options.added_files) {
    if (added.cycle >= most_cycles)
      throw UserError(fmt::format("--add: the last cycle is {} at this length of cycle", most_cycles - 1));
  }
}

}  // namespace oscillon
