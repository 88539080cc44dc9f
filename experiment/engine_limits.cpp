#include "experiment/engine_limits.hpp"

namespace oscillon {

void require_suitable_engine(const HostOptions& host, bool uses_checkpoints) {
  if (host.engine != EngineKind::kRealtime) {
    if (host.period_ms) throw UserError("--period-ms needs --engine realtime");
  } else if (uses_checkpoints) {
    throw UserError(
        "--engine realtime neither writes nor resumes checkpoints, since its nodes never stand at one "
        "instant; use --engine virtual");
  }
}

void require_suitable_engine(const HostOptions& host, const System& system) {
  if (host.engine == EngineKind::kRealtime && system.needs_instant_delivery) {
    throw UserError(
        "the system " + system.name +
        " needs instant delivery, but on --engine realtime every event takes time; use --engine virtual");
  }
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
}

}  // namespace oscillon
