#pragma once

#include <cstdint>
#include <limits>

#include "model/router_state.hpp"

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
  enum Axis : std::uint8_t { kNoAxis, kEastWest, kNorthSouth };

  Station from;
  Station to;
  std::uint16_t level;
  /// Whether it joins two opposite edges of a torus.
  bool wraps = false;
  Axis axis = kNoAxis;
  // The rest is filled in for the whole fabric.
  std::uint8_t stage = 0;
  bool ends_at_tile = false;
  bool is_dead = false;
  /// Its row of FabricMap::settings().
  std::uint32_t settings = 0;
};

// The lanes of a link, besides the first. Packets that could wait on each other in a circle keep to different
// ones.

/// For those that have crossed an edge of a torus, until they turn.
inline constexpr unsigned kWrappedLane = 1;
/// For those on a route from a table.
inline constexpr unsigned kDetourLane = 2;
/// Nobody waits for a slot in it.
inline constexpr unsigned kAdaptiveLane = 3;

}  // namespace oscillon
