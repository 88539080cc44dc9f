#pragma once

#include <cstdint>
#include <tuple>

#include "model/calendar.hpp"

namespace oscillon {

/// An event due at a run of targets.
struct Arrival {
  Time time;
  NodeId source;
  std::uint32_t emission;
  /// Where the targets stand in ShardTables::lists. After a Shortcut, the count is 0, this is where the one
  /// target is, and the code is its input.
  std::uint32_t first;
  std::uint16_t count;
  std::uint16_t code;

  static constexpr std::uint32_t kMaxCount = 65535;

  [[nodiscard]] std::uint32_t targets() const { return count == 0 ? 1 : count; }
  [[nodiscard]] bool same_step(const Arrival& other) const {
    return time == other.time && source == other.source && emission == other.emission;
  }
  bool operator<(const Arrival& other) const {
    if (time != other.time) return time < other.time;
    return std::tie(source, emission, first) < std::tie(other.source, other.emission, other.first);
  }
};

using ArrivalQueue = Calendar<Arrival>;

}  // namespace oscillon
