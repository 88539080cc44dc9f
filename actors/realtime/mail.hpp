#pragma once

#include <cstdint>

#include "model/record.hpp"
#include "router/flights.hpp"

namespace oscillon::realtime {

/// An actor's number on its rank: the nodes in the order of their tiles, and then the routers.
using Address = std::uint32_t;

/// The one message that actors take. Only an arrival has the members after `port`.
struct Mail {
  StepKind kind = StepKind::kArrival;
  /// At a node, its input. In the fabric, the code of the source's output.
  Port port = 0;

  Time emitted = 0;
  NodeId source = 0;
  std::uint32_t emission = 0;
  /// This copy is for so many of its list's recipients on this rank, from that one on and round the end.
  std::uint32_t first_target = 0;
  std::uint32_t targets = 0;
  /// The list of targets, by this rank's ordinal.
  std::uint32_t list = 0;
  TileId source_tile = 0;
  /// By which it comes to a router.
  Channel channel = 0;
  /// Whether it is a reply under the cascade budget, and reaches its target with no wait.
  bool cascades = false;
  Flights::Dice dice{};
};

}  // namespace oscillon::realtime
