#pragma once

#include <cstdint>
#include <vector>

#include "router/topology/interconnect.hpp"

namespace oscillon {

/// Routes over the links that are left in one unit of a direct interconnect, by up*/down* (Schroeder and
/// others, Autonet, 1991). Routers are ranked by their hops from the gateway, and then by number. A route
/// takes links towards lower ranks, which lead up, and then only others. So no routes wait on each other in a
/// circle.
///
/// Of the shortest such routes it takes the one whose links have the lowest numbers, from the first on. So
/// two routes from one router that have parted share no later link.
class Detours {
 public:
  /// The interconnect must outlive it. `is_dead` is by link.
  Detours(const Interconnect& interconnect, const std::vector<bool>& is_dead);

  /// Whether there is a fixed route between two routers, and all its links live.
  [[nodiscard]] bool has_fixed_route(Station from, Station to) const { return is_intact_[cell(from, to)]; }
  /// `came_by` is the route's last link, or kNoLink where it begins. Gives kNoLink if there is no way.
  [[nodiscard]] LinkId next_link(Station router, Station to, LinkId came_by) const;

 private:
  using Index = std::uint16_t;
  static constexpr Index kNoWay = 0xffff;

  struct Way {
    LinkId link;
    Index to;
  };

  [[nodiscard]] std::size_t cell(Station from, Station to) const {
    return (to - first_router_) * ways_.size() + (from - first_router_);
  }
  void rank_routers();
  void find_routes_to(Index target);
  void check_fixed_routes_to(Index target, const std::vector<bool>& is_dead);

  const Interconnect& interconnect_;
  Station first_router_;
  /// By router: its living links to others, and its rank.
  std::vector<std::vector<Way>> ways_;
  std::vector<Index> ranks_;
  std::vector<Index> by_rank_;
  /// By cell(): which of its ways a router takes, while the route may still lead up and once it may not.
  std::vector<std::array<Index, 2>> choices_;
  std::vector<bool> is_intact_;
};

}  // namespace oscillon
