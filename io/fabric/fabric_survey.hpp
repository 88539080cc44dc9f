#pragma once

#include <string>

#include "router/topology/fabric_map.hpp"

// Comment lines for a fabric file, on a map of two tiles or more.

namespace oscillon {

/// Its size, faults, latencies, bisection and credits.
std::string format_survey(const FabricMap& map);

/// A line for each link.
std::string format_links(const FabricMap& map);

}  // namespace oscillon
