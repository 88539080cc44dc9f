#include "router/topology/grid.hpp"

#include <algorithm>
#include <string>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::uint32_t width_for(std::uint32_t width, TileId tiles) {
  const auto square = static_cast<std::uint32_t>(std::ceil(std::sqrt(static_cast<double>(tiles))));
  return std::max(width == 0 ? square : std::min(width, tiles), 1U);
}

}  // namespace

Grid::Grid(std::uint32_t width, TileId tiles)
    : tiles_(tiles), width_(width_for(width, tiles)), height_((tiles + width_ - 1) / width_) {
  if (height_ > kMaxGridSide) {
    throw UserError(std::to_string(tiles) + " tiles at a width of " + std::to_string(width_) +
                    " pass the limit of " + std::to_string(kMaxGridSide) + " rows");
  }
}

Grid::Block Grid::half_with(const Block& block, TileId tile) const {
  Block first = block;
  Block second = block;
  if (block.width >= block.height) {
    first.width = (block.width + 1) / 2;
    second.width -= first.width;
    second.corner.x += first.width;
  } else {
    first.height = (block.height + 1) / 2;
    second.height -= first.height;
    second.corner.y += first.height;
  }
  first.tiles = first.width * first.height;
  if (first.corner.y + first.height == height_) {
    const std::uint32_t in_last_row = tiles_ - (height_ - 1) * width_;
    const std::uint32_t end = first.corner.x + first.width;
    first.tiles -= end - std::clamp(in_last_row, first.corner.x, end);
  }
  second.first += first.tiles;
  second.tiles -= first.tiles;
  return tile < second.first ? first : second;
}

Position Grid::position_of(TileId tile) const {
  Block block = whole();
  while (block.width > 1 || block.height > 1) block = half_with(block, tile);
  return block.corner;
}

TileId Grid::first_half(TileId first, TileId tiles) const {
  Block block = whole();
  while (block.tiles >= tiles) block = half_with(block, first);
  return block.tiles;
}

}  // namespace oscillon
