#include "router/topology/floor.hpp"

#include <algorithm>
#include <cstdlib>

#include "router/topology/grid.hpp"

namespace oscillon {

class Machine {
 public:
  Machine(const FabricSpec& fabric, TileId tiles) : spec(fabric) {
    if (!spec.is_grid()) return;
    grid.emplace(fabric, tiles);
    x_before.push_back(0);
    y_before.push_back(0);
    for (TileId tile = 0; tile < tiles; ++tile) {
      const Position position = grid->position_of(tile);
      x_before.push_back(x_before.back() + position.x);
      y_before.push_back(y_before.back() + position.y);
    }
  }

  [[nodiscard]] std::int64_t half_hops(TileRange one, TileRange other) const {
    const auto along = [&](const std::vector<std::int64_t>& before, std::int64_t side) {
      const auto centre = [&](TileRange block) {
        return 2 * (before[block.last] - before[block.first]) / (block.last - block.first);
      };
      const std::int64_t direct = std::abs(centre(one) - centre(other));
      return spec.topology == Topology::kTorus ? std::min(direct, 2 * side - direct) : direct;
    };
    return along(x_before, grid->width()) + along(y_before, grid->height());
  }

  FabricSpec spec;
  std::optional<Grid> grid;
  std::vector<std::int64_t> x_before;
  std::vector<std::int64_t> y_before;
};

TileId own_tiles(const FabricSpec& /*fabric*/) {
  return 0;
}

TileId tiles_for_all(const FabricSpec& /*fabric*/, TileId tiles) {
  return tiles;
}

TileId tiles_for_living(const FabricSpec& /*fabric*/, TileId living) {
  return living;
}

Floor::Floor(const FabricSpec& fabric, TileId tiles)
    : machine_(std::make_shared<const Machine>(fabric, tiles)), is_dead_(tiles) {}

TileId Floor::first_half(TileRange block) const {
  const TileId tiles = block.last - block.first;
  if (machine_->grid) return machine_->grid->first_half(block.first, tiles);
  if (machine_->spec.topology == Topology::kBus) return tiles / 2;
  // The whole subtrees of the highest level that come closest to half.
  const std::uint64_t arity = machine_->spec.arity;
  std::uint64_t subtree = 1;
  while (subtree * arity < tiles) subtree *= arity;
  return static_cast<TileId>((tiles + subtree - 1) / (2 * subtree) * subtree);
}

TileRange Floor::surroundings(TileRange block) const {
  return machine_->grid ? TileRange{0, tiles()} : block;
}

std::int32_t Floor::pull(TileRange block, TileRange other) const {
  if (!machine_->grid) return 0;
  const TileId middle = block.first + first_half(block);
  return static_cast<std::int32_t>(machine_->half_hops({middle, block.last}, other) -
                                   machine_->half_hops({block.first, middle}, other));
}

}  // namespace oscillon
