#include "router/topology/tiers.hpp"

#include <algorithm>
#include <string>
#include <tuple>

#include "model/reporting/error.hpp"
#include "router/topology/grid.hpp"

namespace oscillon {
namespace {

/// In a unit of the last tier that has a size.
TileId tiles_in_whole_unit(const FabricSpec& fabric) {
  std::uint64_t tiles = 1;
  for (const TierSpec& tier : fabric.tiers) tiles *= std::max<std::uint64_t>(tier.members(), 1);
  return static_cast<TileId>(tiles);
}

/// The last tier, grown to hold so many members or more.
TierSpec grown(TierSpec tier, const FabricSpec& fabric, TileId members) {
  tier.count = members;
  if (!is_grid(tier.topology)) return tier;
  if (tier.height > 0) {
    tier.width = (members + tier.height - 1) / tier.height;
  } else {
    const Grid grid(tier.width > 0 ? tier.width : fabric.width, members);
    tier.width = grid.width();
    tier.height = grid.height();
  }
  if (fabric.topology == Topology::kTiers) tier.count = tier.width * tier.height;
  return tier;
}

auto shape_of(const TierSpec& tier, const FabricSpec& fabric) {
  const bool is_tree = tier.topology == Topology::kTree;
  const bool takes_width = is_grid(tier.topology) && tier.width == 0 && tier.height == 0;
  return std::tuple(tier.topology, tier.count, takes_width ? fabric.width : tier.width, tier.height,
                    is_tree ? (tier.arity > 0 ? tier.arity : fabric.arity) : 0, tier.joins_edges);
}

}  // namespace

TileId own_tiles(const FabricSpec& fabric) {
  if (fabric.topology == Topology::kGraph)
    return std::ranges::max(fabric.edges, {}, &RouterPair::second).second + 1;
  return fabric.topology == Topology::kTiers && fabric.tiers.back().members() > 0
             ? tiles_in_whole_unit(fabric)
             : 0;
}

TileId tiles_for_all(const FabricSpec& fabric, TileId tiles) {
  if (const TileId own = own_tiles(fabric); own > 0) {
    if (tiles <= own) return own;
    throw UserError("this fabric has " + std::to_string(own) + " tiles, not " + std::to_string(tiles));
  }
  std::uint64_t all = tiles;
  if (fabric.topology == Topology::kTiers && tiles <= kMaxFabricTiles) {
    const TileId unit = tiles_in_whole_unit(fabric);
    all = std::uint64_t{unit} *
          grown(fabric.tiers.back(), fabric, std::max((tiles + unit - 1) / unit, 1U)).count;
  }
  if (all > kMaxFabricTiles) throw UserError("a fabric joins at most 2^26 tiles; use larger tiles");
  return static_cast<TileId>(all);
}

TileId count_dead_tiles(const FaultSpec& faults, TileId tiles) {
  const auto named = std::ranges::lower_bound(faults.tiles, tiles) - faults.tiles.begin();
  return static_cast<TileId>(std::min<std::int64_t>(named + std::llround(faults.tile_share * tiles), tiles));
}

TileId tiles_for_living(const FabricSpec& fabric, TileId living) {
  const TileId own = own_tiles(fabric);
  if (const TileId alive = own - count_dead_tiles(fabric.faults, own); own > 0 && alive < living) {
    throw UserError("the network needs " + std::to_string(living) + " tiles, but this fabric has " +
                    std::to_string(alive) + (alive < own ? " living ones" : "") + "; use larger tiles");
  }
  for (TileId tiles = tiles_for_all(fabric, living);;) {
    const TileId alive = tiles - count_dead_tiles(fabric.faults, tiles);
    if (alive >= living) return tiles;
    tiles = tiles_for_all(fabric, tiles + (living - alive));
  }
}

std::vector<TierSpec> tiers_for(const FabricSpec& fabric, TileId tiles) {
  std::vector<TierSpec> tiers = fabric.tiers;
  if (tiers.empty()) tiers.push_back({.topology = fabric.topology});
  const bool grows = tiers.back().members() == 0;
  for (TierSpec& tier : tiers) {
    if (tier.arity == 0) tier.arity = fabric.arity;
    tier.count = static_cast<std::uint32_t>(tier.members());
    if (tier.count == 0) tier = grown(tier, fabric, tiles / tiles_in_whole_unit(fabric));
  }
  if (grows && tiers.size() > 1 && tiers.back().count == 1) tiers.pop_back();
  return tiers;
}

bool FabricSpec::places_like(const FabricSpec& other) const {
  const auto shape_here = [&](const TierSpec& tier) { return shape_of(tier, *this); };
  const auto shape_there = [&](const TierSpec& tier) { return shape_of(tier, other); };
  const bool draws_alike = faults.tile_share == other.faults.tile_share &&
                           (faults.tile_share == 0 || faults.seed == other.faults.seed);
  return shape_here({.topology = topology}) == shape_there({.topology = other.topology}) &&
         std::ranges::equal(tiers, other.tiers, {}, shape_here, shape_there) &&
         own_tiles(*this) == own_tiles(other) && faults.tiles == other.faults.tiles && draws_alike;
}

}  // namespace oscillon
