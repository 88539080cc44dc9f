#pragma once

#include <cstdint>

#include "router/topology/fabric_spec.hpp"

namespace oscillon {

struct Position {
  std::uint32_t x;
  std::uint32_t y;

  bool operator==(const Position&) const = default;
};

/// Where the tiles of a mesh or torus lie. They fill it row by row, but are numbered by halving it again and
/// again across its longer side, so that a run of tiles is a compact block.
class Grid {
 public:
  /// With a width of 0 it is as square as can be. Refuses a side longer than kMaxGridSide.
  Grid(std::uint32_t width, TileId tiles);

  [[nodiscard]] TileId cells() const { return tiles_; }
  [[nodiscard]] std::uint32_t width() const { return width_; }
  [[nodiscard]] std::uint32_t height() const { return height_; }

  [[nodiscard]] Position position_of(TileId tile) const;
  /// How many of a block's tiles are in its first half. The block is all tiles, or came of such a halving.
  [[nodiscard]] TileId first_half(TileId first, TileId tiles) const;

 private:
  struct Block {
    Position corner;
    std::uint32_t width;
    std::uint32_t height;
    TileId first;
    TileId tiles;
  };

  [[nodiscard]] Block whole() const { return {{0, 0}, width_, height_, 0, tiles_}; }
  [[nodiscard]] Block half_with(const Block& block, TileId tile) const;

  TileId tiles_;
  std::uint32_t width_;
  std::uint32_t height_;
};

}  // namespace oscillon
