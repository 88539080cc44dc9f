#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "model/tile.hpp"
#include "router/topology/fabric_spec.hpp"

// What placing needs to know of a fabric. None of it depends on the settings of links.

namespace oscillon {

/// The tiles that a fabric has whatever runs on it, the dead ones too; 0 if it grows with the network.
TileId own_tiles(const FabricSpec& fabric);
/// The tiles of the least such fabric that has so many or more, since tiers come whole. Refuses if none has.
TileId tiles_for_all(const FabricSpec& fabric, TileId tiles);
/// The same for so many living ones.
TileId tiles_for_living(const FabricSpec& fabric, TileId living);

class Machine;

/// Where the tiles lie, as blocks. A block is all tiles, or a half of a block.
class Floor {
 public:
  /// It has tiles_for_all(tiles).
  Floor(const FabricSpec& fabric, TileId tiles);

  [[nodiscard]] TileId tiles() const { return static_cast<TileId>(is_dead_.size()); }
  [[nodiscard]] bool is_dead(TileId tile) const { return is_dead_[tile]; }

  /// How many of a block's tiles are in its first half, where the fabric is best cut.
  [[nodiscard]] TileId first_half(TileRange block) const;
  /// The tiles to which it matters which half of this block a node takes: all of its grid, or else its own.
  [[nodiscard]] TileRange surroundings(TileRange block) const;
  /// In half hops, how much nearer another block in those surroundings is to its first half than to its
  /// second.
  [[nodiscard]] std::int32_t pull(TileRange block, TileRange other) const;

 private:
  std::shared_ptr<const Machine> machine_;
  std::vector<bool> is_dead_;
};

}  // namespace oscillon
