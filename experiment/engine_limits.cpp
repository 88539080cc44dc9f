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

}  // namespace oscillon
