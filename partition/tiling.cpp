#include "partition/tiling.hpp"

#include <algorithm>
#include <string>

#include "model/reporting/error.hpp"
#include "router/topology/floor.hpp"

namespace oscillon {
namespace {

void require_fit(const FabricSpec& fabric, std::uint64_t nodes, std::uint32_t tile_size) {
  const TileId own = own_tiles(fabric);
  if (own == 0) return;
  const Floor floor(fabric, own);
  std::uint64_t living = 0;
  for (TileId tile = 0; tile < own; ++tile) living += floor.is_dead(tile) ? 0 : 1;
  if (living == 0) throw UserError("all the tiles of the fabric are dead");
  if (nodes <= living * tile_size) return;
  throw UserError("the network's " + std::to_string(nodes) + " nodes do not fit on the fabric's " +
                  std::to_string(living) + (living < own ? " living" : "") + " tiles of " +
                  std::to_string(tile_size) + "; raise --tile-size to " +
                  std::to_string((nodes + living - 1) / living) + ", or leave it out");
}

}  // namespace

TileId Tiling::fabric_tiles(const FabricSpec& fabric, std::uint64_t nodes) const {
  if (fabric.topology == Topology::kIdeal) return 1;
  if (tiles) return tiles_for_all(fabric, *tiles);
  const TileId needed = most_in_use(fabric, nodes);
  require_fit(fabric, nodes, tile_size);
  return tiles_for_living(fabric, needed);
}

TileId Tiling::most_in_use(const FabricSpec& fabric, std::uint64_t nodes) const {
  if (fabric.topology == Topology::kIdeal) return 1;
  if (tiles) return static_cast<TileId>(std::clamp<std::uint64_t>(nodes, 1, *tiles));
  if (tile_size == 0) throw UserError("a tile must hold at least one node");
  return static_cast<TileId>(std::clamp<std::uint64_t>((nodes + tile_size - 1) / tile_size, 1, kMaxNodes));
}

}  // namespace oscillon
