#pragma once

#include <string>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// Comment lines for a fabric file: the size, latencies and bisection on a map of two tiles or more.
std::string format_survey(const FabricMap& map);

}  // namespace oscillon
