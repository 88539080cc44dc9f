#include "partition/room.hpp"

#include <algorithm>
#include <string>

#include "model/reporting/error.hpp"

namespace oscillon {

Room::Room(const Floor& floor, const Tiling& tiling, NodeId nodes) {
  const TileId offered = tiling.tiles.value_or(floor.tiles());
  TileId living = 0;
  for (TileId tile = 0; tile < offered; ++tile) living += floor.is_dead(tile) ? 0 : 1;
  if (living == 0)
    throw UserError("--tiles " + std::to_string(offered) +
                    " leaves no tile for the nodes: all those are dead");
  for (TileId tile = 0; tile < floor.tiles(); ++tile) {
    std::uint64_t room = 0;
    if (!floor.is_dead(tile) && room_before_.back() < nodes)
      room =
          tiling.tiles ? nodes / living + (open_before_.back() < nodes % living ? 1 : 0) : tiling.tile_size;
    room_before_.push_back(room_before_.back() + room);
    open_before_.push_back(open_before_.back() + (room > 0 ? 1 : 0));
  }
}

TileId Room::tile_at(std::uint64_t position) const {
  return static_cast<TileId>(std::ranges::upper_bound(room_before_, position) - room_before_.begin() - 1);
}

}  // namespace oscillon
