#include "router/topology/machine.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "model/reporting/error.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon {
namespace {

/// The tiers are one, or meshes that abut.
std::unique_ptr<Interconnect> make_interconnect(std::span<const TierSpec> tiers, const FabricSpec& fabric,
                                                bool members_are_tiles) {
  const TierSpec& top = tiers.back();
  if (top.topology == Topology::kTree) return make_tree(top.count, top.arity);
  if (top.topology == Topology::kBus) return make_bus(top.count, members_are_tiles);
  if (top.topology == Topology::kGraph) return make_free_graph(top.count, fabric.edges);
  std::vector<Grid> layers;
  layers.reserve(tiers.size());
  std::uint64_t columns = 1;
  std::uint64_t rows = 1;
  for (const TierSpec& tier : tiers) {
    layers.emplace_back(tier.width, tier.count);
    columns *= tier.width;
    rows *= tier.height;
  }
  if (std::max(columns, rows) > kMaxGridSide)
    throw UserError("a side of this fabric's grid passes the limit of " + std::to_string(kMaxGridSide));
  return make_mesh(std::move(layers), top.topology == Topology::kTorus);
}

}  // namespace

Machine::Machine(const FabricSpec& fabric, TileId tiles)
    : tiers_(tiers_for(fabric, tiles)), stations_(tiles) {
  for (std::size_t first = 0, last = 1; first < tiers_.size(); first = last++) {
    while (last < tiers_.size() && tiers_[last].joins_edges) ++last;
    add_stage(make_interconnect(std::span(tiers_).subspan(first, last - first), fabric, first == 0), first,
              tiles);
  }
}

void Machine::add_stage(std::unique_ptr<Interconnect> interconnect, std::size_t first_tier, TileId tiles) {
  const Interconnect& own = *interconnect;
  const TileId member_tiles = stages_.empty() ? 1 : stages_.back().unit_tiles;
  const TileId unit_tiles = member_tiles * own.members();
  const bool borrows = !stages_.empty() && own.traits().is_direct;
  const auto first_level = static_cast<std::uint16_t>(tiers_of_levels_.size() - (borrows ? 1 : 0));
  stages_.push_back({std::move(interconnect), member_tiles, unit_tiles, tiles / unit_tiles, borrows,
                     stations_, links_, first_level});
  const Stage& stage = stages_.back();
  const std::uint64_t links =
      links_ + std::uint64_t{stage.units} * (own.links().size() - stage.links_left_out());
  if (links > kNoLink / kLanes) throw UserError("a fabric has at most 2^30 links; use larger tiles");
  links_ = static_cast<LinkId>(links);
  if (!borrows) stations_ += stage.units * (own.stations() - own.members());
  const bool has_layers = is_grid(tiers_[first_tier].topology);
  for (unsigned level = borrows ? 1 : 0; level < own.traits().levels; ++level)
    tiers_of_levels_.push_back(
        static_cast<std::uint8_t>(first_tier + (has_layers && level > 0 ? (level - 1) / 2 : 0)));
}

Station Machine::station_at(std::uint32_t stage, std::uint32_t unit, Station own) const {
  if (own == kAllTiles) return own;
  const Stage& here = stages_[stage];
  const Interconnect& interconnect = *here.interconnect;
  const std::uint32_t members = interconnect.members();
  if (own >= members && !here.borrows_routers)
    return here.first_router + unit * (interconnect.stations() - members) + (own - members);
  const std::uint32_t member = unit * members + interconnect.home_of(own);
  return stage == 0 ? member
                    : station_at(stage - 1, member, stages_[stage - 1].interconnect->traits().gateway);
}

LinkId Machine::link_at(std::uint32_t stage, std::uint32_t unit, LinkId own) const {
  const Stage& here = stages_[stage];
  const auto links = static_cast<LinkId>(here.interconnect->links().size());
  if (stage > 0)
    return here.first_link + unit * (links - here.links_left_out()) + own - here.links_left_out();
  const TileId members = here.unit_tiles;
  return own < members ? unit * members + own : tiles() + unit * (links - members) + own - members;
}

LinkId Machine::own_number_of(std::uint32_t stage, LinkId link) const {
  const Stage& here = stages_[stage];
  const LinkId left_out = stage == 0 ? here.unit_tiles : here.links_left_out();
  const auto each = static_cast<LinkId>(here.interconnect->links().size()) - left_out;
  return (link - (stage == 0 ? tiles() : here.first_link)) % each + left_out;
}

LinkId Machine::last_link(TileId to) const {
  const Stage& lowest = stages_.front();
  return link_at(0, to / lowest.unit_tiles, lowest.interconnect->last_link(to % lowest.unit_tiles));
}

std::vector<Link> Machine::links() const {
  std::vector<Link> all(links_);
  for (std::uint32_t stage = 0; stage < stages_.size(); ++stage) {
    const Stage& here = stages_[stage];
    const std::span<const Link> own = here.interconnect->links();
    for (std::uint32_t unit = 0; unit < here.units; ++unit) {
      for (LinkId index = here.links_left_out(); index < own.size(); ++index) {
        Link& link = all[link_at(stage, unit, index)] = own[index];
        link.from = station_at(stage, unit, link.from);
        link.to = station_at(stage, unit, link.to);
        link.settings = link.level += here.first_level;
        link.stage = static_cast<std::uint8_t>(stage);
        link.ends_at_tile = link.to < tiles() || link.to == kAllTiles;
      }
    }
  }
  return all;
}

Machine::Spot Machine::spot_of(Station station) const {
  if (station < tiles()) return {0, station / stages_[0].unit_tiles, station % stages_[0].unit_tiles};
  auto stage = static_cast<std::uint32_t>(stages_.size() - 1);
  while (stages_[stage].borrows_routers || station < stages_[stage].first_router) --stage;
  const Interconnect& own = *stages_[stage].interconnect;
  const std::uint32_t routers = own.stations() - own.members();
  const std::uint32_t index = station - stages_[stage].first_router;
  return {stage, index / routers, own.members() + index % routers};
}

Machine::Spot Machine::above(const Spot& gateway) const {
  const Stage& upper = stages_[gateway.stage + 1];
  const std::uint32_t members = upper.interconnect->members();
  const std::uint32_t member = gateway.unit % members;
  return {gateway.stage + 1, gateway.unit / members,
          upper.borrows_routers ? upper.interconnect->router_of(member) : member};
}

Machine::Spot Machine::spot_for(Station router, TileId to) const {
  for (Spot spot = spot_of(router);; spot = above(spot)) {
    const Stage& stage = stages_[spot.stage];
    if (const TileId offset = to - spot.unit * stage.unit_tiles; offset < stage.unit_tiles) {
      spot.bound_for = offset / stage.member_tiles;
      return spot;
    }
    if (spot.station != stage.interconnect->traits().gateway) return spot;
  }
}

TileId Machine::home_of(Station station) const {
  const Spot spot = spot_of(station);
  const Stage& stage = stages_[spot.stage];
  return spot.unit * stage.unit_tiles + stage.interconnect->home_of(spot.station) * stage.member_tiles;
}

RoutePlace Machine::place_of(TileId tile) const {
  RoutePlace place = 0;
  for (const Stage& stage : stages_)
    place += stage.member_tiles * stage.interconnect->place_of(tile % stage.unit_tiles / stage.member_tiles);
  return place;
}

std::uint32_t Machine::stage_over(TileId one, TileId other) const {
  std::uint32_t stage = 0;
  while (one / stages_[stage].unit_tiles != other / stages_[stage].unit_tiles) ++stage;
  return stage;
}

TileRange Machine::flooded(TileRange needed) const {
  const Stage& stage = stages_[stage_over(needed.first, needed.last - 1)];
  const TileId first = needed.first / stage.unit_tiles * stage.unit_tiles;
  const auto [from, to] = stage.interconnect->flooded(
      {(needed.first - first) / stage.member_tiles, (needed.last - 1 - first) / stage.member_tiles + 1});
  return {first + from * stage.member_tiles, first + to * stage.member_tiles};
}

}  // namespace oscillon
