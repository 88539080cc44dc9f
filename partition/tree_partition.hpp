#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "model/progress.hpp"
#include "partition/adjacency.hpp"

namespace oscillon {

inline constexpr std::string_view kPlacingStage = "placing";

/// The tile of each node, found by halving the graph again and again along the subtrees, from the root down.
/// `tiles` is at least 2, and the least number that holds the nodes: so capacities alone leave no tile empty.
std::vector<TileId> partition_down_tree(Adjacency graph, TileId tiles, std::uint32_t tile_size,
                                        std::uint32_t arity, const StageProgress& progress);

}  // namespace oscillon
