#pragma once

#include "experiment/systems.hpp"

// Each refuses what the chosen engine cannot do, with the reason.

namespace oscillon {

void require_suitable_engine(const HostOptions& host, bool uses_checkpoints);
void require_suitable_engine(const HostOptions& host, const System& system);
void require_suitable_engine(const HostOptions& host, const FabricSpec& fabric);

/// Refuses a limit that lies past the end of model time.
void check_cycle_limit(const ModelOptions& options);

}  // namespace oscillon
