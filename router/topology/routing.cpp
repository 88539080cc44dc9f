#include "router/topology/routing.hpp"

#include <algorithm>
#include <string>

#include "model/reporting/error.hpp"

namespace oscillon {
namespace {

/// Over all units' tables.
constexpr std::uint64_t kMostPairsOfRouters = std::uint64_t{4} * kMaxTabledRouters * kMaxTabledRouters;

}  // namespace

Routing::Routing(const Machine& machine, std::span<const Link> links) : machine_(machine), links_(links) {
  std::uint64_t pairs = 0;
  for (std::uint32_t stage = 0; stage < machine.stages().size(); ++stage) {
    const Interconnect& own = *machine.stages()[stage].interconnect;
    const std::uint32_t units = machine.stages()[stage].units;
    const std::uint64_t routers = own.stations() - own.members();
    has_rings_ = has_rings_ || own.traits().has_rings;
    std::vector<bool> is_dead(own.links().size());
    for (std::uint32_t unit = 0; own.traits().is_direct && unit < units; ++unit) {
      for (LinkId link = 2 * own.members(); link < is_dead.size(); ++link)
        is_dead[link] = links[machine.link_at(stage, unit, link)].is_dead;
      if (own.traits().has_fixed_routes && std::ranges::find(is_dead, true) == is_dead.end()) continue;
      pairs += routers * routers;
      if (routers > kMaxTabledRouters || pairs > kMostPairsOfRouters) {
        throw UserError(
            "a grid with dead links has at most " + std::to_string(kMaxTabledRouters) +
            " routers, and all such grids 2^26 pairs of them; use larger tiles, or tiers that are "
            "joined by gateways");
      }
      detours_.resize(machine.stages().size());
      detours_[stage].resize(units);
      detours_[stage][unit] = std::make_unique<const Detours>(own, is_dead);
    }
  }
}

bool Routing::may_use(Channel channel) const {
  const Link& link = links_[link_of(channel)];
  const Machine::Stage& stage = machine_.stages()[link.stage];
  if (lane_of(channel) == 0) return true;
  if (link.from < machine_.tiles() || link.ends_at_tile) return false;
  if (lane_of(channel) == kWrappedLane) return stage.interconnect->traits().has_rings;
  return lane_of(channel) == kDetourLane &&
         detours_at(link.stage, machine_.home_of(link.from) / stage.unit_tiles) != nullptr;
}

LinkId Routing::detour_from(const Machine::Spot& spot, Channel came_by) const {
  const Detours* detours = detours_at(spot.stage, spot.unit);
  if (detours == nullptr) return kNoLink;
  const Interconnect& own = *machine_.stages()[spot.stage].interconnect;
  const Station end =
      spot.bound_for == Interconnect::kOutside ? own.traits().gateway : own.router_of(spot.bound_for);
  if (lane_of(came_by) == kDetourLane && links_[link_of(came_by)].stage == spot.stage)
    return detours->next_link(spot.station, end, machine_.own_number_of(spot.stage, link_of(came_by)));
  return detours->has_fixed_route(spot.station, end) ? kNoLink
                                                     : detours->next_link(spot.station, end, kNoLink);
}

Channel Routing::next_channel(Channel channel, TileId to) const {
  const Link& came = links_[link_of(channel)];
  const Machine::Spot spot = machine_.spot_for(came.to, to);
  if (const LinkId detour = detour_from(spot, channel); detour != kNoLink)
    return channel_of(machine_.link_at(spot.stage, spot.unit, detour), kDetourLane);
  const Interconnect& own = *machine_.stages()[spot.stage].interconnect;
  const LinkId next =
      spot.station < own.members() ? spot.station : own.next_link(spot.station, spot.bound_for);
  const Link& goes = own.links()[next];
  const bool stays_in_ring =
      came.stage == spot.stage && came.axis == goes.axis && lane_of(channel) == kWrappedLane;
  const bool has_wrapped = own.traits().has_rings && goes.axis != Link::kNoAxis &&
                           (goes.wraps || stays_in_ring || came.stage > spot.stage);
  return channel_of(machine_.link_at(spot.stage, spot.unit, next), has_wrapped ? kWrappedLane : 0);
}

Routing::Ways Routing::adaptive_ways(Channel channel, TileId to) const {
  const Link& came = links_[link_of(channel)];
  const Machine::Spot spot = machine_.spot_for(came.to, to);
  Ways ways;
  // A detour may lead away from the tile, so a packet that left one could go round for ever.
  if (lane_of(channel) == kDetourLane && came.stage == spot.stage) return ways;
  for (const LinkId own :
       machine_.stages()[spot.stage].interconnect->shortest_ways(spot.station, spot.bound_for)) {
    if (own == kNoLink) continue;
    const LinkId link = machine_.link_at(spot.stage, spot.unit, own);
    if (!links_[link].is_dead) ways.push_back(channel_of(link, kAdaptiveLane));
  }
  return ways;
}

std::vector<RoutePlace> Routing::partings_at(Station router) const {
  const RoutePlace home = machine_.place_of(machine_.home_of(router));
  std::vector<RoutePlace> partings;
  for (Machine::Spot spot = machine_.spot_of(router);; spot = machine_.above(spot)) {
    const Machine::Stage& stage = machine_.stages()[spot.stage];
    const Interconnect& own = *stage.interconnect;
    std::vector<RoutePlace> members{0, own.members()};
    if (detours_at(spot.stage, spot.unit) != nullptr) {
      for (RoutePlace member = 1; member < own.members(); ++member) members.push_back(member);
    } else if (spot.station >= own.members()) {
      own.find_partings(spot.station, members);
    }
    for (const RoutePlace member : members)
      partings.push_back(home - home % stage.unit_tiles +
                         std::min(member, own.members()) * stage.member_tiles);
    if (spot.station != own.traits().gateway || spot.stage + 1 == machine_.stages().size()) return partings;
  }
}

}  // namespace oscillon
