#include "router/topology/floor.hpp"

#include <algorithm>
#include <cstdlib>

#include "router/topology/faults.hpp"

namespace oscillon {

Floor::Floor(const FabricSpec& fabric, TileId tiles) : is_dead_(tiles_for_all(fabric, tiles)) {
  if (fabric.topology == Topology::kIdeal || is_dead_.empty()) return;
  is_dead_ = find_dead_tiles(fabric.faults, this->tiles());
  machine_ = std::make_shared<const Machine>(fabric, this->tiles());
  for (const Machine::Stage& stage : machine_->stages()) {
    const Interconnect& own = *stage.interconnect;
    std::vector<Sums>& sums = sums_.emplace_back(own.size().x == 0 ? 0 : own.members() + 1);
    for (std::uint32_t member = 0; member + 1 < sums.size(); ++member) {
      const Position position = own.position_of(member);
      sums[member + 1] = {sums[member][0] + position.x, sums[member][1] + position.y};
    }
  }
}

std::uint32_t Floor::stage_of(TileRange block) const {
  return machine_->stage_over(block.first, block.last - 1);
}

TileId Floor::first_half(TileRange block) const {
  const Machine::Stage& stage = machine_->stages()[stage_of(block)];
  const std::uint32_t first = block.first % stage.unit_tiles / stage.member_tiles;
  return stage.member_tiles *
         stage.interconnect->first_half({first, first + (block.last - block.first) / stage.member_tiles});
}

TileRange Floor::surroundings(TileRange block) const {
  if (machine_ == nullptr || sums_[stage_of(block)].empty()) return block;
  const TileId unit = machine_->stages()[stage_of(block)].unit_tiles;
  const TileId first = block.first / unit * unit;
  return {first, first + unit};
}

std::int64_t Floor::half_hops(std::uint32_t stage, TileRange one, TileRange other) const {
  const Machine::Stage& here = machine_->stages()[stage];
  const std::vector<Sums>& sums = sums_[stage];
  const auto along = [&](std::size_t axis, std::int64_t side) {
    const auto centre = [&](TileRange block) {
      const std::uint32_t first = block.first % here.unit_tiles / here.member_tiles;
      const std::uint32_t last = (block.last - 1) % here.unit_tiles / here.member_tiles + 1;
      return 2 * (sums[last][axis] - sums[first][axis]) / (last - first);
    };
    const std::int64_t direct = std::abs(centre(one) - centre(other));
    return here.interconnect->traits().has_rings ? std::min(direct, 2 * side - direct) : direct;
  };
  return along(0, here.interconnect->size().x) + along(1, here.interconnect->size().y);
}

std::int32_t Floor::pull(TileRange block, TileRange other) const {
  const std::uint32_t stage = stage_of(block);
  if (sums_[stage].empty()) return 0;
  const TileId middle = block.first + first_half(block);
  return static_cast<std::int32_t>(half_hops(stage, {middle, block.last}, other) -
                                   half_hops(stage, {block.first, middle}, other));
}

}  // namespace oscillon
