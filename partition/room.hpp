#pragma once

#include <cstdint>
#include <vector>

#include "partition/tiling.hpp"
#include "router/topology/floor.hpp"

namespace oscillon {

/// How many nodes each tile may take. The nodes fit, with less than any open tile's room to spare.
class Room {
 public:
  /// Refuses a tiling that names only dead tiles.
  Room(const Floor& floor, const Tiling& tiling, NodeId nodes);

  [[nodiscard]] TileId tiles() const { return static_cast<TileId>(room_before_.size() - 1); }
  [[nodiscard]] std::uint64_t in(TileRange block) const {
    return room_before_[block.last] - room_before_[block.first];
  }
  /// How many of them have any.
  [[nodiscard]] TileId open_tiles(TileRange block) const {
    return open_before_[block.last] - open_before_[block.first];
  }
  /// The tile of the node at this position, if tiles are filled in turn.
  [[nodiscard]] TileId tile_at(std::uint64_t position) const;

 private:
  std::vector<std::uint64_t> room_before_{0};
  std::vector<TileId> open_before_{0};
};

}  // namespace oscillon
