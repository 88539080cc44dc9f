#pragma once

#include <span>
#include <vector>

#include "router/topology/machine.hpp"

namespace oscillon {

/// By tile. Refuses one that the fabric does not have.
std::vector<bool> find_dead_tiles(const FaultSpec& faults, TileId tiles);

/// Marks those that are named, and then draws more. Refuses faults that cut the living tiles apart.
void mark_dead_links(const FaultSpec& faults, const Machine& machine, const std::vector<bool>& is_dead_tile,
                     std::span<Link> links);

}  // namespace oscillon
