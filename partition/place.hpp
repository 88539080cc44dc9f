#pragma once

#include <cstdint>

#include "model/network.hpp"
#include "model/reporting/progress.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

enum class PlacementMethod { kPartition, kQuick, kLinear, kRandom };

/// Puts the nodes on ceil(nodes / tile_size) tiles, none above tile_size; on one if the fabric is ideal.
/// The result depends on the first four arguments alone. It uses up to `threads`, and calls `progress` on the
/// calling one. No other thread may use rand() or take SIGTERM meanwhile, since METIS does both.
Placement place(const Network& network, const FabricSpec& fabric, std::uint32_t tile_size,
                PlacementMethod method, const StageProgress& progress = {}, std::uint32_t threads = 1);

}  // namespace oscillon
