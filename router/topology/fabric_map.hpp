#pragma once

#include <array>
#include <limits>
#include <span>
#include <vector>

#include "model/router_state.hpp"
#include "router/topology/fabric_spec.hpp"
#include "router/topology/grid.hpp"

namespace oscillon {

/// A tile, by its id, or a router, numbered on from the last tile.
using Station = std::uint32_t;

/// A tile's number in route order, in which the tiles that a router reaches by one link lie in few runs.
using RoutePlace = std::uint32_t;

inline constexpr LinkId kNoLink = std::numeric_limits<LinkId>::max();
/// The far end of a bus.
inline constexpr Station kAllTiles = std::numeric_limits<Station>::max();

/// It carries packets one way.
struct Link {
  Station from;
  Station to;
  std::uint16_t level;
  /// Whether it joins two opposite edges of a torus.
  bool wraps;
};

/// The links and routers that join so many tiles, and the one route from each tile to each other.
///
/// In a tree that route climbs to the lowest router above both. In a mesh or torus it runs east or west, then
/// north or south, the shorter way round. On a bus it goes to the arbiter, whose one link reaches all tiles.
class FabricMap {
 public:
  FabricMap(FabricSpec spec, TileId tiles);

  [[nodiscard]] const FabricSpec& spec() const { return spec_; }
  [[nodiscard]] TileId tiles() const { return tiles_; }
  [[nodiscard]] Station stations() const { return static_cast<Station>(homes_.size()); }
  /// None if no event can leave a tile.
  [[nodiscard]] std::span<const Link> links() const { return links_; }
  [[nodiscard]] std::span<const LinkSpec> levels() const { return levels_; }
  [[nodiscard]] const LinkSpec& settings_of(LinkId link) const { return levels_[links_[link].level]; }
  [[nodiscard]] bool is_rate_limited() const { return is_rate_limited_; }
  [[nodiscard]] bool is_lossy() const { return is_lossy_; }

  /// The tile with which a station is run and saved: the first below a router, or the one beside it.
  [[nodiscard]] TileId home_of(Station station) const { return homes_[station]; }
  /// In a mesh or torus.
  [[nodiscard]] Position position_of(Station station) const { return positions_[station]; }

  static LinkId first_link(TileId from) { return from; }
  [[nodiscard]] LinkId last_link(TileId to) const {
    return first_down_ + (spec_.topology == Topology::kBus ? 0 : to);
  }
  [[nodiscard]] bool ends_at_tile(LinkId link) const { return link - first_down_ < tiles_; }

  /// Where a packet for this tile goes on from the router at the end of a link.
  [[nodiscard]] LinkId next_link(LinkId link, TileId to) const {
    if (spec_.topology != Topology::kTree) return spec_.is_grid() ? next_in_grid(link, to) : first_down_;
    const Station router = links_[link].to;
    const Tier& below = tier_below_end_of(link);
    return to - homes_[router] < below.parent_span ? first_down_ + below.above(to) : router;
  }

  /// The link by which a packet from this tile came to the start of another; kNoLink before the first.
  [[nodiscard]] LinkId previous_link(LinkId link, TileId from) const {
    if (link < tiles_) return kNoLink;
    if (spec_.topology != Topology::kTree) return spec_.is_grid() ? previous_in_grid(link, from) : from;
    const Station router = links_[link].from;
    const Tier& below = tiers_[links_[link].level - (link < first_down_ ? 1 : 0)];
    return from - homes_[router] < below.parent_span ? below.above(from) : first_down_ + router;
  }

  /// Any order gives the same results. A good one lets routers pass a packet on without reading its tiles.
  [[nodiscard]] RoutePlace place_of(TileId tile) const { return places_.empty() ? tile : places_[tile]; }
  [[nodiscard]] TileId tile_at(RoutePlace place) const {
    return places_.empty() ? place : tiles_by_place_[place];
  }
  /// In no order, all places whose way on from the end of a link may differ from that of the place before.
  /// To name too many costs only time.
  [[nodiscard]] std::vector<RoutePlace> partings_after(LinkId link) const;

  /// Packets that have crossed an edge of a torus keep to lane 1 until they turn, so that no ring deadlocks.
  [[nodiscard]] Channel next_channel(Channel channel, TileId to) const {
    if (is_source_queue(channel)) return channel - 1;
    const LinkId next = next_link(channel / 2, to);
    if (spec_.topology != Topology::kTorus) return 2 * next;
    const bool keeps_lane = links_[next].level == links_[channel / 2].level;
    return 2 * next + (links_[next].wraps ? 1 : keeps_lane ? channel % 2 : 0);
  }
  /// If not, next_channel() is the same for all channels into one router.
  [[nodiscard]] bool routes_by_channel() const { return spec_.topology == Topology::kTorus; }
  /// The queue in which a tile's events wait for its first link. It takes the number of that one's idle lane.
  static Channel source_queue(TileId tile) { return 2 * first_link(tile) + 1; }
  [[nodiscard]] bool is_source_queue(Channel channel) const {
    return channel % 2 == 1 && channel / 2 < tiles_;
  }
  /// The tile that holds the buffer of a channel.
  [[nodiscard]] TileId home_of_buffer(Channel channel) const {
    return is_source_queue(channel) ? channel / 2 : homes_[links_[channel / 2].to];
  }
  [[nodiscard]] TileId home_of_sender(Channel channel) const { return homes_[links_[channel / 2].from]; }

  /// The tiles that the fabric takes an event to, given those that have its targets, in rising order.
  void find_addressees(TileId from, std::span<const Destination> destinations,
                       std::vector<Destination>& addressees) const;

 private:
  /// The stations of one height in a tree; the tiles are the first.
  struct Tier {
    Station first;
    /// The tiles below one of them, and below its router.
    std::uint32_t span;
    std::uint32_t parent_span;

    [[nodiscard]] Station above(TileId tile) const { return first + tile / span; }
  };
  enum Heading { kEast, kWest, kSouth, kNorth };

  [[nodiscard]] const Tier& tier_below_end_of(LinkId link) const {
    return tiers_[links_[link].level - (link < first_down_ ? 0 : 1)];
  }
  void lay_out_tree();
  void lay_out_grid();
  void lay_out_bus();
  void add_links_down();
  [[nodiscard]] RoutePlace place_in_grid(std::uint32_t x, std::uint32_t y) const;
  [[nodiscard]] Heading heading(Position from, Position to) const;
  [[nodiscard]] LinkId next_in_grid(LinkId link, TileId to) const;
  [[nodiscard]] LinkId previous_in_grid(LinkId link, TileId from) const;

  FabricSpec spec_;
  TileId tiles_;
  /// Those from the tiles and up a tree, by the station that they leave; their opposites; those of a grid.
  std::vector<Link> links_;
  LinkId first_down_ = 0;
  std::vector<LinkSpec> levels_;
  bool is_rate_limited_ = false;
  bool is_lossy_ = false;
  /// By station.
  std::vector<TileId> homes_;
  std::vector<Position> positions_;
  std::vector<Tier> tiers_;
  /// Both are empty if each tile's place is its id.
  std::vector<RoutePlace> places_;
  std::vector<TileId> tiles_by_place_;
  /// One more than the last column and row.
  Position size_{};
  /// By router and heading.
  std::vector<std::array<LinkId, 4>> exits_;
  std::vector<std::array<LinkId, 4>> entrances_;
};

}  // namespace oscillon
