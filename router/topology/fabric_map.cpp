#include "router/topology/fabric_map.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/reporting/error.hpp"
#include "router/topology/faults.hpp"
#include "router/topology/link_names.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon {
namespace {

/// No host has the memory to fill it.
constexpr std::uint32_t kEndlessQueue = 1U << 31;

TileId whole_tiles(const FabricSpec& spec, TileId tiles) {
  const TileId whole = tiles_for_all(spec, tiles);
  if (whole == tiles) return tiles;
  throw UserError("this fabric cannot have " + std::to_string(tiles) + " tiles; the next size is " +
                  std::to_string(whole));
}

}  // namespace

FabricMap::FabricMap(FabricSpec spec, TileId tiles)
    : spec_(std::move(spec)), tiles_(whole_tiles(spec_, tiles)), is_dead_(tiles), homes_(tiles) {
  std::iota(homes_.begin(), homes_.end(), 0);
  if (spec_.topology == Topology::kIdeal) return;
  is_dead_ = find_dead_tiles(spec_.faults, tiles);
  if (tiles < (spec_.routes_local ? 1U : 2U)) return;

  machine_ = std::make_unique<const Machine>(spec_, tiles);
  links_ = machine_->links();
  mark_dead_links(spec_.faults, *machine_, is_dead_, links_);
  routing_ = std::make_unique<const Routing>(*machine_, links_);
  if (machine_->tiers().size() == 1 && !routing_->has_detours())
    plain_ = machine_->stages().front().interconnect.get();
  for (Station router = tiles; router < machine_->stations(); ++router)
    homes_.push_back(machine_->home_of(router));
  for (TileId tile = 0; tile < tiles; ++tile) last_links_.push_back(machine_->last_link(tile));
  settle_links();
  order_tiles();
}

void FabricMap::settle_links() {
  for (const std::uint8_t tier : machine_->tiers_of_levels()) {
    const std::size_t level = settings_.size();
    const LinkSpec of_tier = machine_->tiers()[tier].link.over(spec_.link);
    settings_.push_back(level < spec_.levels.size() ? spec_.levels[level].over(of_tier) : of_tier);
  }
  if (!spec_.links.empty()) {
    const LinkFinder finder(links_, tiles_, stations());
    for (const OwnSettings& own : spec_.links) {
      for (const LinkId link : finder.find(own.link, own.both_ways, "[[links]]")) {
        settings_.push_back(own.settings.over(settings_of(link)));
        links_[link].settings = static_cast<std::uint32_t>(settings_.size() - 1);
      }
    }
  }
  for (const Link& link : links_) {
    const LinkSpec& settings = settings_[link.settings];
    levels_ = std::max<std::size_t>(levels_, link.level + 1);
    is_rate_limited_ = is_rate_limited_ || settings.rate_mhz > 0;
    is_lossy_ = is_lossy_ || settings.loss > 0;
    if (link.ends_at_tile) least_last_hop_ = std::min(least_last_hop_, settings.hop_time());
  }
}

void FabricMap::order_tiles() {
  for (TileId tile = 0; tile < tiles_; ++tile) places_.push_back(machine_->place_of(tile));
  if (std::ranges::is_sorted(places_)) places_ = std::vector<RoutePlace>();
  tiles_by_place_.resize(places_.size());
  for (TileId tile = 0; tile < places_.size(); ++tile) tiles_by_place_[places_[tile]] = tile;
}

TileId FabricMap::living_tiles() const {
  return static_cast<TileId>(std::ranges::count(is_dead_, false));
}

std::string FabricMap::name_of(Station station) const {
  return oscillon::name_of(station, tiles_).text();
}

std::uint32_t FabricMap::slots_of(Channel channel) const {
  if (!is_source_queue(channel) || !spec_.source_queue) return settings_of(link_of(channel)).buffer;
  return *spec_.source_queue == 0 ? kEndlessQueue : *spec_.source_queue;
}

bool FabricMap::may_use(Channel channel) const {
  if (lane_of(channel) == kAdaptiveLane)
    return is_adaptive() && links_[link_of(channel)].axis != Link::kNoAxis;
  return is_source_queue(channel) || routing_->may_use(channel);
}

TileRange FabricMap::flooded_for(TileId from, std::span<const Destination> wanted) const {
  return machine_->flooded({std::min(from, wanted.front().tile), std::max(from, wanted.back().tile) + 1});
}

void FabricMap::find_addressees(TileId from, std::span<const Destination> destinations,
                                std::vector<Destination>& addressees) const {
  addressees.clear();
  for (const Destination& destination : destinations) {
    if (destination.tile != from || spec_.routes_local) addressees.push_back(destination);
  }
  if (spec_.multicast != Multicast::kFlood || addressees.empty()) return;

  const TileRange flooded = flooded_for(from, addressees);
  const std::size_t wanted = addressees.size();
  std::size_t next = 0;
  for (TileId tile = flooded.first; tile < flooded.last; ++tile) {
    if (next < wanted && addressees[next].tile == tile) {
      ++next;
    } else if (tile != from && !is_dead_[tile]) {
      addressees.push_back({tile, 0, 0});
    }
  }
  std::ranges::inplace_merge(addressees, addressees.begin() + static_cast<std::ptrdiff_t>(wanted));
}

}  // namespace oscillon
