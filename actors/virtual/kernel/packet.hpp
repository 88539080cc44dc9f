#pragma once

#include <cstdint>

#include "model/ids.hpp"
#include "router/topology/distances.hpp"

namespace oscillon {

/// One emission, on its way to the targets that one worker holds.
struct Packet {
  /// The low half of its time. It is always taken in within kLongestLookahead.
  std::uint32_t time;
  NodeId source;
  std::uint32_t emission;
  /// Where the list starts on that worker.
  std::uint32_t list;
  TileAddress tile;
  std::uint16_t code;
  /// 1 if all that its source emitted before it had arrived by then.
  std::uint8_t path_is_clear;
  /// 1 if a link loses it for any target.
  std::uint8_t meets_loss;
};

inline constexpr Time kLongestLookahead = Time{1} << 30;

}  // namespace oscillon
