#pragma once

#include <cstdint>
#include <functional>
#include <string_view>
#include <vector>

#include "model/reporting/progress.hpp"
#include "partition/adjacency.hpp"
#include "partition/room.hpp"

namespace oscillon {

inline constexpr std::string_view kPlacingStage = "placing";

/// How many of a block's tiles make up its first half. Threads call it at once.
using Halving = std::function<TileId(TileRange block)>;

/// Where nodes are to go. At least two tiles have room.
struct Site {
  const Floor& floor;
  const Room& room;
  /// As the floor does it.
  const Halving& first_half;
};

/// The tile of each node, found by halving the graph again and again as the fabric is halved.
std::vector<TileId> partition_down_tree(Adjacency graph, const Site& site, const StageProgress& progress,
                                        std::uint32_t threads);

}  // namespace oscillon
