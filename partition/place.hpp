#pragma once

#include <cstdint>

#include "model/network.hpp"
#include "model/reporting/progress.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

enum class PlacementMethod { kPartition, kQuick, kLinear, kRandom };

/// Puts the nodes on ceil(nodes / tile_size) tiles, none above tile_size; on one if the fabric is ideal.
/// The result depends on the arguments alone. Call it before other threads start: METIS uses rand().
Placement place(const Network& network, const FabricSpec& fabric, std::uint32_t tile_size,
                PlacementMethod method, const StageProgress& progress = {});

}  // namespace oscillon
