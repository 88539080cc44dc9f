#pragma once

#include "experiment/systems/catalogue.hpp"

// Each refuses what the chosen engine or fabric cannot do, with the reason.

namespace oscillon {

void require_suitable_engine(const HostOptions& host, bool uses_checkpoints);
void require_suitable_engine(const HostOptions& host, const System& system);
void require_suitable_engine(const HostOptions& host, const FabricSpec& fabric);

/// Refuses a limit that lies past the end of model time.
void check_cycle_limit(const ModelOptions& options);

/// Refuses any delay, loss or fabric under which the system could give a wrong answer.
void require_sound_delivery(const System& system, const Problem& problem, const ModelOptions& options);

/// Whether the system runs on the ideal fabric unless the user names another.
bool defaults_to_ideal_fabric(const System& system);

}  // namespace oscillon
