#pragma once

#include <cstdint>

#include "actors/virtual/kernel/list_table.hpp"
#include "model/containers/calendar.hpp"

namespace oscillon {

/// An event due at a run of targets.
struct Arrival {
  static constexpr std::uint32_t kMaxCount = 65535;

  Time time;
  /// The source above the emission.
  std::uint64_t event;
  std::uint32_t first_entry;
  std::uint16_t count;
  std::uint16_t code;

  static Arrival at(Time time, NodeId source, std::uint32_t emission, TargetRun targets, Port code) {
    return {time, std::uint64_t{source} << 32 | emission, targets.first,
            static_cast<std::uint16_t>(targets.count), static_cast<std::uint16_t>(code)};
  }

  [[nodiscard]] NodeId source() const { return static_cast<NodeId>(event >> 32); }
  [[nodiscard]] std::uint32_t emission() const { return static_cast<std::uint32_t>(event); }
  [[nodiscard]] TargetRun targets() const { return {first_entry, count}; }
  /// The same event at one target.
  [[nodiscard]] Arrival at_entry(std::uint32_t entry) const { return {time, event, entry, 1, code}; }

  // Ties in time come and go at random, so neither of these branches.
  [[nodiscard]] bool same_step(const Arrival& other) const {
    return (static_cast<std::uint64_t>(time ^ other.time) | (event ^ other.event)) == 0;
  }
  bool operator<(const Arrival& other) const {
    // A target that comes first counts as a step that is a little earlier.
    return step() < other.step() + (first_entry < other.first_entry ? 1 : 0);
  }

 private:
  [[nodiscard]] __uint128_t step() const { return static_cast<__uint128_t>(time) << 64 | event; }
};

using ArrivalQueue = Calendar<Arrival>;

/// Events that arrive together go by emission number, so those past its wrap overtake those before it. None
/// from here on is skipped, or delivered ahead of its turn. The margin is more than a node emits in a
/// picosecond.
inline constexpr std::uint32_t kNearTheWrap = 0 - (1U << 26);

}  // namespace oscillon
