#pragma once

#include <cstdint>

#include "model/ids.hpp"
#include "router/topology/distances.hpp"

namespace oscillon {

/// One emission, on its way to the targets that one worker holds.
struct Packet {
  enum Flag : std::uint16_t {
    /// A link loses it for some target.
    kMeetsLoss = 1,
    /// All that its source emitted before it had arrived by then, tallies apart.
    kPathIsClear = 2,
    /// Its source's last emission, tallies apart, was on the same port.
    kIsRepeat = 4,
    /// It is for the Backlog.
    kIsTally = 8,
  };

  /// The low half of its time. It is always taken in within kLongestLookahead.
  std::uint32_t time;
  NodeId source;
  std::uint32_t emission;
  /// Where the list starts on that worker.
  std::uint32_t list;
  TileAddress tile;
  std::uint16_t code;
  std::uint16_t flags;

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
};

inline constexpr Time kLongestLookahead = Time{1} << 30;

/// The last time up to `now` that has this low half.
inline Time whole_time(std::uint32_t low_half, Time now) {
  return now - (static_cast<std::uint32_t>(now) - low_half);
}

}  // namespace oscillon
