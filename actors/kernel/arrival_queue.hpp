#pragma once

#include <cstdint>

#include "model/calendar.hpp"

namespace oscillon {

/// An event due at a run of targets.
struct Arrival {
  Time time;
  NodeId source;
  std::uint32_t emission;
  /// Where the targets stand in ShardTables::lists.
  std::uint32_t first;
  std::uint16_t count;
  std::uint16_t code;

  static constexpr std::uint32_t kMaxCount = 65535;

  /// Where outlets have shortcuts, each is for one node instead: `first` is where that is.
  static Arrival at_node(Time time, NodeId source, std::uint32_t emission, std::uint32_t node, Port port) {
    return {time,
            source,
            emission,
            node,
            static_cast<std::uint16_t>(port),
            static_cast<std::uint16_t>(port >> 16)};
  }
  [[nodiscard]] Port port() const { return Port{code} << 16 | count; }

  // Ties in time come and go at random, so neither of these branches.
  [[nodiscard]] bool same_step(const Arrival& other) const {
    return (static_cast<std::uint64_t>(time ^ other.time) | (event() ^ other.event())) == 0;
  }
  bool operator<(const Arrival& other) const {
    // A target that comes first counts as a step that is a little earlier.
    return step() < other.step() + (first < other.first ? 1 : 0);
  }

 private:
  [[nodiscard]] std::uint64_t event() const { return std::uint64_t{source} << 32 | emission; }
  [[nodiscard]] __uint128_t step() const { return static_cast<__uint128_t>(time) << 64 | event(); }
};

using ArrivalQueue = Calendar<Arrival>;

}  // namespace oscillon
