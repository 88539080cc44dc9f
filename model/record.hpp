#pragma once

#include <compare>
#include <cstdint>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// Steps of one picosecond run in this order. A stimulus comes from outside the network, as a restart does.
enum class StepKind : std::uint32_t { kStimulus, kArrival, kTick };

/// Names a step; comparing two gives the model's order.
struct Step {
  Time time;
  StepKind kind;
  /// The node that emitted the arriving event, or the one that ticks or is stimulated.
  NodeId source;
  /// For an arrival, how many events its source had emitted before it, modulo 2^32. For a stimulus, its place
  /// among those of the cycle. Otherwise 0.
  std::uint32_t emission;
  TileId tile;

  auto operator<=>(const Step&) const = default;
};

/// Something that a node did during a step. Records of one step stand in the order in which they happened.
struct Record {
  Step step;
  NodeId node;
  /// The variable's new value, or the output port.
  std::uint32_t what;

  bool operator==(const Record&) const = default;
};

/// The cost at the end of a picosecond.
struct CostAt {
  Time time;
  std::int64_t cost;

  bool operator==(const CostAt&) const = default;
};

/// Where a node's oscillator stands at some instant.
struct NodePhase {
  static constexpr int kFractionBits = 16;

  NodeId node;
  /// In fixed point, and not wrapped: tick k, from 0, falls at k turns.
  std::int64_t turns;

  bool operator==(const NodePhase&) const = default;
};

/// Puts records into model order. Those of one step must already be in order among themselves.
void sort_records(std::vector<Record>& records);

/// `emitted` counts at sources, the others at targets: sent = delivered + dropped + in_flight.
struct EventCounts {
  std::uint64_t emitted = 0;
  std::uint64_t sent = 0;
  std::uint64_t delivered = 0;
  std::uint64_t dropped = 0;
  std::uint64_t in_flight = 0;

  EventCounts& operator+=(const EventCounts& other) {
    emitted += other.emitted;
    sent += other.sent;
    delivered += other.delivered;
    dropped += other.dropped;
    in_flight += other.in_flight;
    return *this;
  }
  bool operator==(const EventCounts&) const = default;
};

}  // namespace oscillon
