#pragma once

#include <string>
#include <vector>

#include "experiment/request.hpp"
#include "io/fabric/fabric_figures.hpp"
#include "io/trace/trace.hpp"

namespace oscillon {

ModelOptions recorded_options(const Trace& trace);

/// Sends a trace's events through a fabric, at their recorded times and from their recorded tiles.
/// Refuses a trace without events.
Replay replay(const Trace& trace, const FabricSpec& fabric);

/// Why the figures of a replay may not be those of the whole run on that fabric, a sentence for each cause.
std::vector<std::string> replay_warnings(const Trace& trace, const FabricSpec& fabric);

}  // namespace oscillon
