#pragma once

#include <bit>
#include <cstdint>

#include "model/containers/calendar.hpp"

namespace oscillon {

/// An event due at a run of targets.
struct Arrival {
  Time time;
  /// The source above the emission.
  std::uint64_t event;
  /// Where the targets stand in ShardTables::lists.
  std::uint32_t first;
  /// For a run, the code above the count.
  Port port;

  static constexpr std::uint32_t kMaxCount = 65535;

  static Arrival at_run(Time time, NodeId source, std::uint32_t emission, std::uint32_t first,
                        std::uint32_t count, std::uint32_t code) {
    return {time, std::uint64_t{source} << 32 | emission, first, code << 16 | count};
  }
  /// Where outlets have shortcuts, each is for one node instead: `first` is where that is.
  static Arrival at_node(Time time, NodeId source, std::uint32_t emission, std::uint32_t node, Port port) {
    return {time, std::uint64_t{source} << 32 | emission, node, port};
  }

  [[nodiscard]] NodeId source() const { return static_cast<NodeId>(event >> 32); }
  [[nodiscard]] std::uint32_t emission() const { return static_cast<std::uint32_t>(event); }
  [[nodiscard]] std::uint32_t count() const { return port & kMaxCount; }
  [[nodiscard]] Port code() const { return port >> 16; }

  // Ties in time come and go at random, so neither of these branches.
  [[nodiscard]] bool same_step(const Arrival& other) const {
    return (static_cast<std::uint64_t>(time ^ other.time) | (event ^ other.event)) == 0;
  }
  bool operator<(const Arrival& other) const {
    // A target that comes first counts as a step that is a little earlier.
    return step() < other.step() + (first < other.first ? 1 : 0);
  }

 private:
  [[nodiscard]] __uint128_t step() const { return static_cast<__uint128_t>(time) << 64 | event; }
};

using ArrivalQueue = Calendar<Arrival>;

/// How far steps from `time` on can be run before what they send has to be queued. That is to the end of a
/// bucket, so that nothing falls into the open one.
inline Time window_end(Time time, Time least_flight) {
  return (time | static_cast<Time>(std::bit_floor(static_cast<std::uint64_t>(least_flight)) - 1)) + 1;
}

}  // namespace oscillon
