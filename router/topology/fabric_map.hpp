#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "router/topology/routing.hpp"

namespace oscillon {

/// A fabric on so many tiles: its routers, its links with their settings, and its routes.
class FabricMap {
 public:
  /// Refuses a number of tiles that the fabric cannot have, and faults or links that do not fit it.
  FabricMap(FabricSpec spec, TileId tiles);

  [[nodiscard]] const FabricSpec& spec() const { return spec_; }
  [[nodiscard]] TileId tiles() const { return tiles_; }
  [[nodiscard]] bool is_dead(TileId tile) const { return is_dead_[tile]; }
  [[nodiscard]] TileId living_tiles() const;
  [[nodiscard]] Station stations() const { return static_cast<Station>(homes_.size()); }
  /// "tile3", "router0" or "all".
  [[nodiscard]] std::string name_of(Station station) const;
  /// None if no event can leave a tile. Nearly all that follows needs some.
  [[nodiscard]] std::span<const Link> links() const { return links_; }

  /// Those of the levels, and then those of single links.
  [[nodiscard]] std::span<const LinkSpec> settings() const { return settings_; }
  /// Up to the last that has a link.
  [[nodiscard]] std::span<const LinkSpec> levels() const { return settings().first(levels_); }
  [[nodiscard]] const LinkSpec& settings_of(LinkId link) const { return settings_[links_[link].settings]; }
  [[nodiscard]] bool is_rate_limited() const { return is_rate_limited_; }
  [[nodiscard]] bool is_lossy() const { return is_lossy_; }
  [[nodiscard]] bool is_adaptive() const { return is_rate_limited_ && spec_.is_adaptive; }
  /// Of any link to a tile.
  [[nodiscard]] Time least_last_hop() const { return least_last_hop_; }

  [[nodiscard]] const Machine& machine() const { return *machine_; }
  [[nodiscard]] const Routing& routing() const { return *routing_; }
  /// The one topology, if there are no tiers above it and all routes are its fixed ones; else null.
  [[nodiscard]] const Interconnect* plain() const { return plain_; }
  /// Whether it is plain and of that kind, and each link has the settings of its level.
  [[nodiscard]] bool is_regular(Topology topology) const {
    return plain_ != nullptr && spec_.links.empty() && machine_->tiers().front().topology == topology;
  }

  /// The tile with which a station is run and saved: the first below a router, or the one beside it.
  [[nodiscard]] TileId home_of(Station station) const { return homes_[station]; }

  static LinkId first_link(TileId from) { return from; }
  [[nodiscard]] LinkId last_link(TileId to) const { return last_links_[to]; }
  [[nodiscard]] bool ends_at_tile(LinkId link) const { return links_[link].ends_at_tile; }

  /// Any order gives the same results. A good one lets routers pass a packet on without reading its tiles.
  [[nodiscard]] RoutePlace place_of(TileId tile) const { return places_.empty() ? tile : places_[tile]; }
  [[nodiscard]] TileId tile_at(RoutePlace place) const {
    return places_.empty() ? place : tiles_by_place_[place];
  }

  /// Where a packet for this tile goes on from the end of a channel, unless it adapts.
  [[nodiscard]] Channel next_channel(Channel channel, TileId to) const {
    return is_source_queue(channel) ? channel - 1 : routing_->next_channel(channel, to);
  }
  /// Calls visit(channel) along that route, for as long as it returns true. Returns whether it always did.
  bool follow_route(TileId from, TileId to, const auto& visit) const {
    for (Channel channel = channel_of(first_link(from), 0); visit(channel);) {
      const Link& link = links_[link_of(channel)];
      if (link.ends_at_tile) return true;
      const bool has_one_lane = plain_ != nullptr && !plain_->traits().has_rings;
      channel =
          has_one_lane ? channel_of(plain_->next_link(link.to, to), 0) : routing_->next_channel(channel, to);
    }
    return false;
  }

  /// The queue in which a tile's events wait for its first link. It takes the number of an idle lane of that.
  static Channel source_queue(TileId tile) { return channel_of(first_link(tile), 1); }
  [[nodiscard]] bool is_source_queue(Channel channel) const {
    return lane_of(channel) == 1 && link_of(channel) < tiles_;
  }
  /// Of its buffer, or of a source queue.
  [[nodiscard]] std::uint32_t slots_of(Channel channel) const;
  /// Whether a packet can ever be in it.
  [[nodiscard]] bool may_use(Channel channel) const;
  /// The tile that holds the buffer of a channel.
  [[nodiscard]] TileId home_of_buffer(Channel channel) const {
    return is_source_queue(channel) ? link_of(channel) : homes_[links_[link_of(channel)].to];
  }
  [[nodiscard]] TileId home_of_sender(Channel channel) const { return homes_[links_[link_of(channel)].from]; }

  /// The tiles that the fabric takes an event to, given those that have its targets, in rising order.
  void find_addressees(TileId from, std::span<const Destination> destinations,
                       std::vector<Destination>& addressees) const;
  /// The tiles that a flood covers to reach these, which are in order and not empty.
  [[nodiscard]] TileRange flooded_for(TileId from, std::span<const Destination> wanted) const;

 private:
  void settle_links();
  void order_tiles();

  FabricSpec spec_;
  TileId tiles_;
  std::vector<bool> is_dead_;
  std::unique_ptr<const Machine> machine_;
  std::vector<Link> links_;
  std::unique_ptr<const Routing> routing_;
  const Interconnect* plain_ = nullptr;

  std::vector<LinkSpec> settings_;
  std::size_t levels_ = 0;
  bool is_rate_limited_ = false;
  bool is_lossy_ = false;
  Time least_last_hop_ = kNever;

  /// By station.
  std::vector<TileId> homes_;
  /// By tile.
  std::vector<LinkId> last_links_;
  /// Both are empty if each tile's place is its id.
  std::vector<RoutePlace> places_;
  std::vector<TileId> tiles_by_place_;
};

}  // namespace oscillon
