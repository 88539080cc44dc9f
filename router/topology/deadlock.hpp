#pragma once

#include <functional>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// Channels that could wait on each other in a circle, if packets went on by next(channel, tile) from any
/// living tile to any other; none if they cannot. It takes time for each pair of a tile and a router.
std::vector<Channel> find_circle_of_waits(const FabricMap& map,
                                          const std::function<Channel(Channel, TileId)>& next);

/// Checks the routes of a fabric that stalls. They are made so that they pass, so it spares large ones.
void require_no_circle_of_waits(const FabricMap& map);

}  // namespace oscillon
