#pragma once

#include <map>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// A packet or a credit in one piece, as it is saved and restored.
struct Parcel {
  PacketHead head;
  std::vector<Destination> destinations;
  /// The adaptive lane that it waits for, or 0.
  Channel choice = 0;

  auto operator<=>(const Parcel&) const = default;
};

/// An event that has begun its last link, and so is sure to reach a tile.
struct Delivery {
  Time arrival;
  FabricEvent event;
  Destination to;
};

/// Puts each with the tile that it belongs to, in the one order that every engine saves.
std::map<TileId, RouterState> file_by_tile(const FabricMap& map, std::vector<Parcel> parcels,
                                           std::vector<ChannelState> channels);

std::vector<Parcel> parcels_of(const RouterState& state);

/// How many events they hold, counted at targets.
std::uint64_t targets_in(const std::vector<Parcel>& parcels);

}  // namespace oscillon
