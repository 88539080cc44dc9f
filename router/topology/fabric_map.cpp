#include "router/topology/fabric_map.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Keeps the numbers of all channels within 32 bits.
constexpr TileId kMaxTiles = TileId{1} << 26;

}  // namespace

FabricMap::FabricMap(FabricSpec spec, TileId tiles) : spec_(std::move(spec)), tiles_(tiles) {
  if (tiles > kMaxTiles) throw UserError("a fabric joins at most 2^26 tiles; use larger tiles");
  homes_.resize(tiles);
  std::iota(homes_.begin(), homes_.end(), 0);
  if (spec_.topology == Topology::kIdeal || tiles < (spec_.routes_local ? 1U : 2U)) return;
  if (spec_.topology == Topology::kTree) {
    lay_out_tree();
  } else if (spec_.is_grid()) {
    lay_out_grid();
  } else {
    lay_out_bus();
  }
  for (const Link& link : links_) {
    while (levels_.size() <= link.level) levels_.push_back(spec_.link_at(levels_.size()));
    is_rate_limited_ = is_rate_limited_ || levels_[link.level].rate_mhz > 0;
    is_lossy_ = is_lossy_ || levels_[link.level].loss > 0;
  }
}

void FabricMap::lay_out_tree() {
  for (std::uint64_t span = 1; span < tiles_ || tiers_.empty(); span *= spec_.arity) {
    const auto parent_span = static_cast<std::uint32_t>(std::min<std::uint64_t>(span * spec_.arity, tiles_));
    const Tier tier{static_cast<Station>(links_.size()), static_cast<std::uint32_t>(span), parent_span};
    const Station first_router = stations();
    for (Station station = tier.first; station < first_router; ++station) {
      const Station router = first_router + homes_[station] / parent_span;
      if (router == stations()) homes_.push_back(TileId{homes_[station]});
      links_.push_back({station, router, static_cast<std::uint16_t>(tiers_.size()), false});
    }
    tiers_.push_back(tier);
  }
  add_links_down();
}

void FabricMap::add_links_down() {
  first_down_ = static_cast<LinkId>(links_.size());
  for (LinkId up = 0; up < first_down_; ++up) {
    const Link link = links_[up];
    links_.push_back({link.to, link.from, link.level, false});
  }
}

void FabricMap::lay_out_grid() {
  const Grid grid(spec_, tiles_);
  size_ = {grid.width(), grid.height()};
  const auto router_at = [&](std::uint32_t x, std::uint32_t y) { return tiles_ + y * size_.x + x; };
  // The last row's spare routers only pass packets on.
  homes_.resize(router_at(0, size_.y), tiles_ - 1);
  positions_.resize(stations());
  places_.resize(tiles_);
  tiles_by_place_.resize(tiles_);
  for (TileId tile = 0; tile < tiles_; ++tile) {
    positions_[tile] = grid.position_of(tile);
    const Station router = router_at(positions_[tile].x, positions_[tile].y);
    homes_[router] = tile;
    places_[tile] = place_in_grid(positions_[tile].x, positions_[tile].y);
    tiles_by_place_[places_[tile]] = tile;
    links_.push_back({tile, router, 0, false});
  }
  add_links_down();

  exits_.resize(stations() - tiles_);
  entrances_.resize(exits_.size());
  for (Station router = tiles_; router < stations(); ++router) {
    const auto [x, y] = positions_[router] = {(router - tiles_) % size_.x, (router - tiles_) / size_.x};
    const auto join = [&](Heading way, Station neighbour, bool wraps) {
      if (neighbour == router || (wraps && spec_.topology == Topology::kMesh)) return;
      exits_[router - tiles_][way] = entrances_[neighbour - tiles_][way] = static_cast<LinkId>(links_.size());
      links_.push_back({router, neighbour, static_cast<std::uint16_t>(way < kSouth ? 1 : 2), wraps});
    };
    join(kEast, router_at((x + 1) % size_.x, y), x + 1 == size_.x);
    join(kWest, router_at((x + size_.x - 1) % size_.x, y), x == 0);
    join(kSouth, router_at(x, (y + 1) % size_.y), y + 1 == size_.y);
    join(kNorth, router_at(x, (y + size_.y - 1) % size_.y), y == 0);
  }
}

void FabricMap::lay_out_bus() {
  homes_.push_back(0);
  for (TileId tile = 0; tile < tiles_; ++tile) links_.push_back({tile, tiles_, 0, false});
  first_down_ = tiles_;
  links_.push_back({tiles_, kAllTiles, 1, false});
}

/// Column by column, since routes find their column first.
RoutePlace FabricMap::place_in_grid(std::uint32_t x, std::uint32_t y) const {
  const std::uint32_t in_last_row = tiles_ - (size_.y - 1) * size_.x;
  return x * (size_.y - 1) + std::min(x, in_last_row) + y;
}

std::vector<RoutePlace> FabricMap::partings_after(LinkId link) const {
  const Station router = links_[link].to;
  std::vector<RoutePlace> partings;
  if (spec_.topology == Topology::kTree) {
    const Tier& below = tier_below_end_of(link);
    for (RoutePlace child = 0; child < below.parent_span; child += below.span)
      partings.push_back(homes_[router] + child);
    partings.push_back(homes_[router] + below.parent_span);
  } else if (spec_.is_grid()) {
    // On both sides of its own column and row, and of those halfway round.
    const auto [x, y] = positions_[router];
    for (const std::uint32_t side : {0U, 1U}) {
      for (const std::uint32_t column : {x, (x + size_.x / 2) % size_.x})
        partings.push_back(place_in_grid(column + side, 0));
      for (const std::uint32_t row : {y, (y + size_.y / 2) % size_.y})
        partings.push_back(place_in_grid(x, row + side));
    }
  }
  std::erase_if(partings, [this](RoutePlace place) { return place >= tiles_; });
  return partings;
}

FabricMap::Heading FabricMap::heading(Position from, Position to) const {
  const auto goes_forward = [&](std::uint32_t start, std::uint32_t end, std::uint32_t ring) {
    if (spec_.topology == Topology::kMesh) return start < end;
    // Halfway round, odd starts go back, so that both ways carry the same load.
    const std::uint32_t twice_forward = 2 * (start < end ? end - start : end + ring - start);
    return twice_forward == ring ? start % 2 == 0 : twice_forward < ring;
  };
  if (from.x != to.x) return goes_forward(from.x, to.x, size_.x) ? kEast : kWest;
  return goes_forward(from.y, to.y, size_.y) ? kSouth : kNorth;
}

LinkId FabricMap::next_in_grid(LinkId link, TileId to) const {
  const Station router = links_[link].to;
  if (positions_[router] == positions_[to]) return first_down_ + to;
  return exits_[router - tiles_][heading(positions_[router], positions_[to])];
}

LinkId FabricMap::previous_in_grid(LinkId link, TileId from) const {
  const Station router = links_[link].from;
  const Position here = positions_[router];
  Position start = positions_[from];
  if (here == start) return first_link(from);
  if (here.y != start.y) start.x = here.x;
  return entrances_[router - tiles_][heading(start, here)];
}

void FabricMap::find_addressees(TileId from, std::span<const Destination> destinations,
                                std::vector<Destination>& addressees) const {
  addressees.clear();
  for (const Destination& destination : destinations) {
    if (destination.tile != from || spec_.routes_local) addressees.push_back(destination);
  }
  if (spec_.multicast != Multicast::kFlood || addressees.empty()) return;

  // A tree floods only the least subtree that holds the source and the targets.
  const TileId lowest = std::min(from, addressees.front().tile);
  const TileId highest = std::max(from, addressees.back().tile);
  const auto tier = std::ranges::find_if(
      tiers_, [&](const Tier& below) { return lowest / below.parent_span == highest / below.parent_span; });
  const TileId span = tier == tiers_.end() ? tiles_ : tier->parent_span;
  const TileId first = lowest / span * span;
  const std::size_t wanted = addressees.size();
  std::size_t next = 0;
  for (TileId tile = first; tile < std::min(first + span, tiles_); ++tile) {
    if (next < wanted && addressees[next].tile == tile) {
      ++next;
    } else if (tile != from) {
      addressees.push_back({tile, 0, 0});
    }
  }
  std::ranges::inplace_merge(addressees, addressees.begin() + static_cast<std::ptrdiff_t>(wanted));
}

}  // namespace oscillon
