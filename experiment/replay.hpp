#pragma once

#include <string>
#include <vector>

#include "experiment/request.hpp"
#include "io/fabric/fabric_figures.hpp"
#include "io/trace/trace.hpp"

namespace oscillon {

struct Replayed {
  Replay figures;
  /// Why they may not be those of the whole run on that fabric, a sentence for each cause.
  std::vector<std::string> warnings;
};

/// Sends a trace's events through the request's fabric, at their recorded times. They leave their recorded
/// tiles, unless the request has the nodes placed again. Refuses a trace without events.
Replayed replay(const Trace& trace, const Request& request);

}  // namespace oscillon
