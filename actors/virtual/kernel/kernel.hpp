#pragma once

#include <functional>
#include <span>

#include "actors/virtual/kernel/shard_state.hpp"

namespace oscillon {

/// An event on its way to one of a worker's nodes.
struct PendingEvent {
  Time arrival;
  NodeId source;
  std::uint32_t emission;
  LocalTarget target;
};

/// The inner loop of the virtual engine, compiled for one set of rules.
///
/// Its result is that of the model's order: by time, then arrivals before ticks, then by source and emission.
/// Tiles do not affect each other within a picosecond, so their simultaneous steps may interleave.
class Kernel {
 public:
  using PendingVisitor = std::function<void(const PendingEvent&)>;

  Kernel() = default;
  Kernel(const Kernel&) = delete;
  Kernel& operator=(const Kernel&) = delete;
  virtual ~Kernel() = default;

  /// Called once, when the nodes and their clocks are as they stand at the time reached.
  virtual void begin() = 0;
  // Either of these may come before it: for each node that has an announcement, or for a checkpoint's events.
  virtual void note_announcement(NodeHead& /*node*/, Port /*port*/) {}
  virtual void expect(const PendingEvent& event) = 0;

  /// Unless the clocks are periodic, this comes before all else in each cycle.
  virtual void plan_cycle() = 0;
  /// The state's step is that of the stimulus.
  virtual void stimulate(NodeHead& node, Port port) = 0;
  /// From other workers, and from routers with queues. None is due before the time reached.
  virtual void take_packets(std::span<const Packet> packets) = 0;
  virtual void take_deliveries(std::span<const Delivery> deliveries) = 0;
  /// Runs the steps before `until`, which must not pass the end of the cycle.
  virtual void run_until(Time until) = 0;
  /// No step comes before this, unless it takes more in.
  [[nodiscard]] virtual Time next_step_time() const = 0;

  // Between cycles.
  virtual void for_each_in_flight(const PendingVisitor& visit) const = 0;
  /// With those in flight, but for the routers'.
  [[nodiscard]] virtual EventCounts counts() const = 0;
  /// For showing progress. It may count some that are still in flight, to save finding them.
  [[nodiscard]] virtual std::uint64_t delivered_roughly() const { return counts().delivered; }
  /// Applies to a copy of a node's memory the events that have arrived, but were only counted.
  virtual void catch_up(const NodeHead& /*node*/, Word* /*copy*/) const {}
};

}  // namespace oscillon
