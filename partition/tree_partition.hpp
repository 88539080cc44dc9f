#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "model/reporting/progress.hpp"
#include "partition/adjacency.hpp"

namespace oscillon {

inline constexpr std::string_view kPlacingStage = "placing";

/// How many of a run of tiles make up its first half, where the fabric is best cut.
using Halving = std::function<TileId(TileId first, TileId tiles)>;

/// The tile of each node, found by halving the graph again and again as the fabric is halved.
/// `tiles` is at least 2, and the least number that holds the nodes: so capacities alone leave no tile empty.
std::vector<TileId> partition_down_tree(Adjacency graph, TileId tiles, std::uint32_t tile_size,
                                        const Halving& first_half, const StageProgress& progress,
                                        std::uint32_t threads);

}  // namespace oscillon
