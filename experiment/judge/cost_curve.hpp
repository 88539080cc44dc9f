#pragma once

#include <vector>

#include "actors/transport/transport.hpp"
#include "problems/goals/lows.hpp"

namespace oscillon {

/// Sums the rises of all ranks' shares, each rank for an equal range of the quest's time. Returns the
/// picoseconds of this rank's range that changed the cost, the very first against `shown`. Every rank calls
/// it together.
std::vector<CostAt> share_cost_curve(Transport& transport, std::vector<std::span<const Rise>> shares,
                                     const Quest& quest, std::int64_t shown);

}  // namespace oscillon
