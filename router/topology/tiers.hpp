#pragma once

#include <vector>

#include "router/topology/fabric_spec.hpp"

// How many tiles a fabric has, and how they are shared among its tiers.

namespace oscillon {

/// The tiles that a fabric has whatever runs on it, the dead ones too; 0 if it grows with the network.
TileId own_tiles(const FabricSpec& fabric);
/// The tiles of the least such fabric that has so many or more, since tiers come whole. Refuses if none has.
TileId tiles_for_all(const FabricSpec& fabric, TileId tiles);
/// The same for so many living ones.
TileId tiles_for_living(const FabricSpec& fabric, TileId living);
/// Of so many in all, named or drawn.
TileId count_dead_tiles(const FaultSpec& faults, TileId tiles);

/// Its tiers on tiles_for_all() tiles, each with its count, width and arity filled in. A plain topology is
/// one tier. A last one that has grown to only one member is left out.
std::vector<TierSpec> tiers_for(const FabricSpec& fabric, TileId tiles);

}  // namespace oscillon
