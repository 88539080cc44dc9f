#pragma once

#include <boost/container/static_vector.hpp>

#include <memory>
#include <span>
#include <vector>

#include "router/topology/detours.hpp"
#include "router/topology/machine.hpp"

namespace oscillon {

/// The way on from each channel to each tile.
///
/// A route leaves each unit that does not hold its tile by the gateway, and enters the others there. Within a
/// unit it keeps to the fixed route if all of that lives, and otherwise takes a detour for the whole way. The
/// routes from one tile form a tree of channels.
class Routing {
 public:
  using Ways = boost::container::static_vector<Channel, 4>;

  /// Both must outlive it. Refuses faults in units that are too large for tables.
  Routing(const Machine& machine, std::span<const Link> links);

  [[nodiscard]] bool has_detours() const { return !detours_.empty(); }
  /// If not, next_channel() is the same for all channels into one router.
  [[nodiscard]] bool depends_on_channel() const { return has_rings_ || has_detours(); }
  /// Whether fixed routes or detours may take it.
  [[nodiscard]] bool may_use(Channel channel) const;

  /// For a tile that no route by this channel leads to, it gives any that leaves the router.
  [[nodiscard]] Channel next_channel(Channel channel, TileId to) const;
  /// The adaptive lanes that a packet may take instead, in rising order.
  [[nodiscard]] Ways adaptive_ways(Channel channel, TileId to) const;
  /// In no order, all places whose way on from a router may differ from that of the place before. To name too
  /// many costs only time.
  [[nodiscard]] std::vector<RoutePlace> partings_at(Station router) const;

 private:
  [[nodiscard]] const Detours* detours_at(std::uint32_t stage, std::uint32_t unit) const {
    return detours_.empty() || detours_[stage].empty() ? nullptr : detours_[stage][unit].get();
  }
  /// kNoLink where the packet keeps to the fixed route.
  [[nodiscard]] LinkId detour_from(const Machine::Spot& spot, Channel came_by) const;

  const Machine& machine_;
  std::span<const Link> links_;
  bool has_rings_ = false;
  /// By stage and unit, where there are any.
  std::vector<std::vector<std::unique_ptr<const Detours>>> detours_;
};

}  // namespace oscillon
