#pragma once

#include <functional>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// What the living links could carry, by any routes, from the living tiles that send to the others.
/// Rates and the result may be infinite.
double max_flow(const FabricMap& map, const std::vector<bool>& sends,
                const std::function<double(const Link&)>& rate_of);

}  // namespace oscillon
