#include "router/topology/distances.hpp"

#include <bit>
#include <limits>
#include <span>
#include <string>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

std::uint64_t wide_address(TileId tile, std::uint32_t arity, unsigned level_bits) {
  std::uint64_t address = 0;
  for (unsigned shift = 0; tile != 0; shift += level_bits, tile /= arity) {
    address |= std::uint64_t{tile % arity} << shift;
  }
  return address;
}

}  // namespace

Distances::Distances(const FabricMap& map) {
  if (map.links().empty()) return;
  least_ = most_ = map.settings()[0].hop_time() + map.least_last_hop();
  latency_.fill(least_);
  if (!map.spec().routes_local) latency_[0] = 0;
  if (map.is_regular(Topology::kTree)) {
    measure_tree(map);
  } else if (map.is_regular(Topology::kMesh) || map.is_regular(Topology::kTorus)) {
    measure_grid(map);
  } else if (!map.is_regular(Topology::kBus)) {
    table_ = std::make_shared<const LatencyTable>(map);
    least_ = table_->least_latency();
    most_ = table_->most_latency();
  }
}

Time Distances::latency_in_table(TileId from, TileId to) const {
  return table_->latency(from, to);
}

void Distances::measure_tree(const FabricMap& map) {
  arity_ = map.machine().tiers().front().arity;
  level_bits_ = static_cast<unsigned>(std::bit_width(arity_ - 1));
  if (wide_address(map.tiles() - 1, arity_, level_bits_) > std::numeric_limits<TileAddress>::max()) {
    throw UserError("a tree of arity " + std::to_string(arity_) + " cannot address " +
                    std::to_string(map.tiles()) +
                    " tiles in 32 bits; use larger tiles, or an arity that is a power of two");
  }
  for (std::size_t level = 1; level < map.levels().size(); ++level) {
    most_ += 2 * map.levels()[level].hop_time();
    std::fill(latency_.begin() + static_cast<std::ptrdiff_t>(level * level_bits_ + 1), latency_.end(), most_);
  }
  if (std::has_single_bit(arity_)) return;
  std::vector<TileAddress> addresses(map.tiles());
  for (TileId tile = 0; tile < map.tiles(); ++tile)
    addresses[tile] = static_cast<TileAddress>(wide_address(tile, arity_, level_bits_));
  addresses_ = std::make_shared<const std::vector<TileAddress>>(std::move(addresses));
}

void Distances::measure_grid(const FabricMap& map) {
  const Interconnect& grid = *map.plain();
  const Position corner = grid.position_of(map.stations() - 1);
  columns_ = corner.x + 1;
  rows_ = corner.y + 1;
  wraps_ = grid.traits().has_rings;
  east_west_ = map.settings()[1].hop_time();
  north_south_ = map.settings()[2].hop_time();
  most_ += (wraps_ ? columns_ / 2 : corner.x) * east_west_ + (wraps_ ? rows_ / 2 : corner.y) * north_south_;
  if (map.tiles() > 1)
    least_ += std::min(columns_ > 1 ? east_west_ : kNever, rows_ > 1 ? north_south_ : kNever);

  std::vector<TileAddress> addresses(map.tiles());
  std::vector<TileId> tiles(map.tiles());
  for (TileId tile = 0; tile < map.tiles(); ++tile) {
    const auto [x, y] = grid.position_of(tile);
    addresses[tile] = y * kRow + x;
    tiles[y * columns_ + x] = tile;
  }
  addresses_ = std::make_shared<const std::vector<TileAddress>>(std::move(addresses));
  tiles_by_row_ = std::make_shared<const std::vector<TileId>>(std::move(tiles));
}

Time Distances::least_latency(TileRange one, TileRange other) const {
  if (other.first < one.first) std::swap(one, other);
  if (table_) return table_->least_latency(one, other);
  if (!is_grid()) return latency(address_of(one.last - 1), address_of(other.first));
  // From the boxes round the two.
  const auto hops_between = [&](const auto& place_of, std::uint32_t side) {
    const auto extent = [&](TileRange tiles) {
      return std::ranges::minmax(std::span(*addresses_).first(tiles.last).subspan(tiles.first), {}, place_of);
    };
    const auto [a, b] = std::pair(extent(one), extent(other));
    if (place_of(a.min) <= place_of(b.max) && place_of(b.min) <= place_of(a.max)) return Time{0};
    return std::min(hops(place_of(a.max), place_of(b.min), side),
                    hops(place_of(b.max), place_of(a.min), side));
  };
  const Time columns = hops_between([](TileAddress address) { return address % kRow; }, columns_);
  const Time rows = hops_between([](TileAddress address) { return address / kRow; }, rows_);
  return std::max(least_, latency_[1] + columns * east_west_ + rows * north_south_);
}

TileId Distances::decode(TileAddress address) const {
  if (is_grid()) return (*tiles_by_row_)[address / kRow * columns_ + address % kRow];
  TileId tile = 0;
  for (TileId weight = 1; address != 0; weight *= arity_, address >>= level_bits_) {
    tile += weight * (address & ((1U << level_bits_) - 1));
  }
  return tile;
}

}  // namespace oscillon
