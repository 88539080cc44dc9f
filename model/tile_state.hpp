#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "model/router_state.hpp"

namespace oscillon {

/// An event on its way to one target.
struct EventInFlight {
  Time arrival;
  NodeId source;
  std::uint32_t emission;
  /// The target's position on its tile.
  std::uint32_t index;
  Port port;

  auto operator<=>(const EventInFlight&) const = default;
};

/// A tile between two cycles. It is the same on every engine and layout.
struct TileState {
  /// For each node, how many events it has emitted, modulo 2^32.
  std::vector<std::uint32_t> emissions;
  /// For each node, what Clockwork saves of its clock. Periodic ticks follow from the time, and need nothing.
  std::vector<std::int64_t> clocks;
  /// The nodes' memories, one after the other.
  std::vector<Word> memory;
  /// The events bound for this tile, sorted.
  std::vector<EventInFlight> in_flight;
  RouterState routers;

  bool operator==(const TileState&) const = default;
};

}  // namespace oscillon
