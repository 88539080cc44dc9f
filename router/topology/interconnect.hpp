#pragma once

#include <array>
#include <memory>
#include <span>
#include <vector>

#include "model/tile.hpp"
#include "router/topology/fabric_spec.hpp"
#include "router/topology/grid.hpp"
#include "router/topology/link.hpp"

namespace oscillon {

/// One topology: the routers and links that join so many members, and its fixed routes. A member is a tile,
/// or a whole unit of the tier below.
///
/// All numbers are its own. The first stations are the members, link m leaves member m, and its levels count
/// from 0, which has the members' links. Packets for the tier above go through one router, the gateway. No
/// route from there may wait, through any chain of others, on one that leads there.
class Interconnect {
 public:
  using Member = std::uint32_t;
  using Members = TileRange;
  /// Beyond the gateway.
  static constexpr Member kOutside = kAllTiles;

  /// What holds for all of it.
  struct Traits {
    Station gateway;
    std::uint16_t levels;
    /// On any route, with those of the members.
    std::uint32_t most_hops;
    /// Whether each member has a router of its own, with ways round a dead link. Its links from the members
    /// are then followed by those to them.
    bool is_direct = false;
    /// If not, all its routes come from a table.
    bool has_fixed_routes = true;
    bool has_rings = false;
  };

  Interconnect(const Interconnect&) = delete;
  Interconnect& operator=(const Interconnect&) = delete;
  virtual ~Interconnect() = default;

  [[nodiscard]] const Traits& traits() const { return traits_; }
  [[nodiscard]] Member members() const { return members_; }
  [[nodiscard]] Station stations() const { return static_cast<Station>(homes_.size()); }
  [[nodiscard]] std::span<const Link> links() const { return links_; }
  /// The first member below a router, or the one beside it.
  [[nodiscard]] Member home_of(Station station) const { return homes_[station]; }
  [[nodiscard]] Station router_of(Member member) const { return links_[member].to; }

  [[nodiscard]] virtual LinkId last_link(Member to) const = 0;
  /// The router is not the gateway if `to` is outside.
  [[nodiscard]] virtual LinkId next_link(Station router, Member to) const = 0;
  /// The link by which a packet from this member came to a router.
  [[nodiscard]] virtual LinkId previous_link(Station router, Member from) const = 0;
  /// The links that lead a hop nearer, if there is a choice. The others are kNoLink.
  [[nodiscard]] virtual std::array<LinkId, 4> shortest_ways(Station /*router*/, Member /*to*/) const {
    return {kNoLink, kNoLink, kNoLink, kNoLink};
  }

  [[nodiscard]] virtual RoutePlace place_of(Member member) const { return member; }
  /// Adds all places whose next link from a router may differ from that of the place before.
  virtual void find_partings(Station router, std::vector<RoutePlace>& partings) const = 0;
  /// Those that a flood reaches, if it must reach these.
  [[nodiscard]] virtual Members flooded(Members /*needed*/) const { return {0, members_}; }

  /// How many of a block's members are in its first half. The block is all, or came of such a halving.
  [[nodiscard]] virtual Member first_half(Members block) const { return (block.last - block.first) / 2; }
  /// Its columns and rows if it is a grid, and else 0.
  [[nodiscard]] virtual Position size() const { return {0, 0}; }
  /// In a grid, the column and row. Otherwise the first member below the station, and its height.
  [[nodiscard]] virtual Position position_of(Station station) const = 0;

 protected:
  explicit Interconnect(Member members);

  /// Adds the opposite of each link so far.
  void add_links_back();

  Traits traits_{};
  Member members_;
  std::vector<Link> links_;
  /// By station.
  std::vector<Member> homes_;
};

std::unique_ptr<Interconnect> make_tree(std::uint32_t members, std::uint32_t arity);
/// Each layer's cells are whole grids of the one before. Only a single layer may have a short last row.
std::unique_ptr<Interconnect> make_mesh(std::vector<Grid> layers, bool wraps);
/// Members that are no tiles cannot listen to one link, so it ends in a repeater with a link to each.
std::unique_ptr<Interconnect> make_bus(std::uint32_t members, bool members_are_tiles);
std::unique_ptr<Interconnect> make_free_graph(std::uint32_t members, std::span<const RouterPair> edges);

}  // namespace oscillon
