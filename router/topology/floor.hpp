#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "model/tile.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon {

class Machine;

/// What placing needs to know of a fabric: where the tiles lie, as blocks. A block is all tiles, or a half of
/// a block. None of it depends on the settings of links.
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
  /// The columns, and the rows, of all members of a grid before some member.
  using Sums = std::array<std::int64_t, 2>;

  [[nodiscard]] std::uint32_t stage_of(TileRange block) const;
  [[nodiscard]] std::int64_t half_hops(std::uint32_t stage, TileRange one, TileRange other) const;

  std::shared_ptr<const Machine> machine_;
  std::vector<bool> is_dead_;
  /// By stage and member.
  std::vector<std::vector<Sums>> sums_;
};

}  // namespace oscillon
