#pragma once

#include "experiment/supervisor.hpp"
#include "experiment/systems/system.hpp"

// Each refuses what the chosen engine or fabric cannot do, with the reason.

namespace oscillon {

void require_suitable_engine(const HostOptions& host, bool uses_checkpoints);
void require_suitable_engine(const HostOptions& host, const System& system, const ModelOptions& options);

/// Refuses a limit that lies past the end of model time.
void check_cycle_limit(const ModelOptions& options);

/// Refuses the options that only a network can honour, and warns of those that change nothing. `subject` says
/// that the system is no network.
void refuse_network_options(const Request& request, const std::string& subject, const Supervisor& supervisor);

}  // namespace oscillon
