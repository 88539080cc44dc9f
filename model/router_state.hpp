#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

using LinkId = std::uint32_t;
/// A lane of a link, with its own buffer at the far end.
using Channel = std::uint32_t;

inline constexpr unsigned kLanes = 4;

constexpr Channel channel_of(LinkId link, unsigned lane) {
  return kLanes * link + lane;
}
constexpr LinkId link_of(Channel channel) {
  return channel / kLanes;
}
constexpr unsigned lane_of(Channel channel) {
  return channel % kLanes;
}

/// The targets that one list has on one tile.
struct Destination {
  TileId tile;
  /// Where they start in Tile::inlets. With no targets: how many more such tiles it stands for (see Floods).
  std::uint32_t first_inlet;
  /// 0 for a tile that a flood reaches in vain.
  std::uint32_t targets;

  auto operator<=>(const Destination&) const = default;
};

/// One emission, as the fabric knows it.
struct FabricEvent {
  NodeId source;
  std::uint32_t emission;
  Time time;
  Port port;
  /// See Route.
  Port code;

  auto operator<=>(const FabricEvent&) const = default;
};

/// A packet that is on a link, or has arrived and waits in the buffer at its end. With no destinations, it
/// stands for a credit on its way back instead.
struct PacketHead {
  Time arrival;
  FabricEvent event;
  Channel channel;
  /// How many it has yet to be sent on to.
  std::uint32_t destinations;

  auto operator<=>(const PacketHead&) const = default;
};

/// The sending end of a channel that is not at rest.
struct ChannelState {
  /// When its link can send again, or 0 if at once. Only lane 0 says so.
  Time free_at;
  Channel channel;
  std::uint32_t credits_spent;

  auto operator<=>(const ChannelState&) const = default;
};

/// The queues of a tile, and of the routers whose first tile it is. Only a rate-limited fabric has any.
struct RouterState {
  /// In the order in which they arrive.
  std::vector<PacketHead> packets;
  /// The packets' destinations, end to end.
  std::vector<Destination> destinations;
  std::vector<ChannelState> channels;
  /// By packet: the adaptive lane that it waits for, or 0. It ends with the last that is not 0.
  std::vector<Channel> choices;

  bool operator==(const RouterState&) const = default;
};

}  // namespace oscillon
