#pragma once

#include <cstdint>
#include <vector>

#include "model/tile.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

/// How many hold a node.
TileId occupied_tiles(const NetworkShape& shape);

/// Shares the tiles among ranks, and each rank's among its threads, in contiguous runs of about equal work:
/// whole subtrees or blocks where that costs little balance. Worker w, which is thread w % threads of rank
/// w / threads, gets tiles [result[w], result[w + 1]). Spare workers get none, and come last in their rank.
std::vector<TileId> split_tiles(const NetworkShape& shape, const FabricSpec& fabric, std::uint32_t ranks,
                                std::uint32_t threads);

}  // namespace oscillon
