#pragma once

#include <cstdint>

#include "actors/virtual/kernel/list_table.hpp"
#include "model/containers/calendar.hpp"

namespace oscillon {

/// An event due at one node.
struct NodeEvent {
  Time time;
  /// The source above the emission.
  std::uint64_t event;
  LocalTarget target;

  static NodeEvent at(Time time, NodeId source, std::uint32_t emission, LocalTarget target) {
    return {time, std::uint64_t{source} << 32 | emission, target};
  }

  [[nodiscard]] NodeId source() const { return static_cast<NodeId>(event >> 32); }
  [[nodiscard]] std::uint32_t emission() const { return static_cast<std::uint32_t>(event); }

  // Ties in time come and go at random, so neither of these branches.
  [[nodiscard]] bool same_step(const NodeEvent& other) const {
    return (static_cast<std::uint64_t>(time ^ other.time) | (event ^ other.event)) == 0;
  }
  bool operator<(const NodeEvent& other) const {
    return step() < other.step() + (target.node < other.target.node ? 1 : 0);
  }

 private:
  [[nodiscard]] __uint128_t step() const { return static_cast<__uint128_t>(time) << 64 | event; }
};

}  // namespace oscillon
