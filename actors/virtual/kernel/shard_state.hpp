#pragma once

#include <bit>
#include <memory>
#include <vector>

#include "actors/engine.hpp"
#include "actors/virtual/kernel/clocks.hpp"
#include "actors/virtual/kernel/gateway.hpp"
#include "actors/virtual/kernel/packet.hpp"
#include "actors/virtual/kernel/shard_tables.hpp"
#include "model/containers/mailbag.hpp"

namespace oscillon {

/// What a Shard shares with its Kernel: the nodes, the ways out of them, and the records of what they do.
struct ShardState {
  ShardState(const Model& of_model, TileRange own_tiles, WorkerId workers, ShardTables own_tables,
             Clocks own_clocks);

  /// Returns whether the budget lets an emission go out, and if so logs it.
  template <bool kBudgeted>
  bool admit(const NodeHead& node, Port port, const auto& count_targets) {
    if (kBudgeted &&
        !budget.spend(flights.distances().tile_at(node.tile), count_targets(), step.time, node.id))
      return false;
    if (log_emissions) record(log.emissions, node, port);
    return true;
  }
  void record(std::vector<Record>& records, const NodeHead& node, std::uint32_t what) const;

  /// Counts an emission for the fabric's figures.
  void count_at(const NodeHead& node, Word& outlet) {
    if (__builtin_add_overflow(outlet, tables.count_unit, &outlet)) [[unlikely]]
      spill(node, outlet);
  }
  /// Takes the node's next emission through the gateway. Returns whether a link is known to lose it.
  bool hand_to_fabric(const NodeHead& node, Word& outlet, Port port, Port code);
  /// Those that the routers leave to the kernel.
  [[nodiscard]] TargetRun targets_on_own_tile(std::uint32_t list, TileAddress address) const;
  /// Calls reach(arrival, target, entry) for each target that the noise spares, and counts the others.
  void add_noise(const Delivery& delivery, const auto& reach) {
    const Flights::Dice dice =
        flights.dice(delivery.event.time, delivery.event.source, delivery.event.emission);
    tables.lists.for_each(tables.inlets(delivery.to), [&](LocalTarget target, std::uint32_t entry) {
      const std::uint64_t draw = Flights::draw_for(dice, tables.node_at(target.node).id);
      if (flights.lost(draw)) {
        ++counts.dropped;
      } else {
        reach(delivery.arrival + flights.delay(draw), target, entry);
      }
    });
  }

  /// Puts a copy into the outbox of each other worker with targets on its list. Returns where that ends.
  std::uint32_t post(Packet packet) {
    return tables.lists.for_each_remote_part(packet.list, [&](RemoteTargets part) {
      packet.list = part.list;
      outboxes[part.worker].put(packet);
    });
  }

  /// The step being run, without its tile. Between windows, its time is the time reached.
  Step step{};
  Time cycle_end = 0;
  EventCounts counts;
  bool log_emissions = false;
  bool log_packets = false;
  /// Whether it pays to prefetch.
  bool outgrows_cache;
  /// Null unless the fabric has to see each event; and its routers, unless they have queues.
  std::unique_ptr<Gateway> gateway;
  Switching* routers = nullptr;

  const Model& model;
  TileRange tiles;
  ShardTables tables;
  Clocks clocks;
  /// A copy, to be close at hand.
  const Flights flights;
  CascadeBudget budget;
  std::vector<Record> changes;
  CycleLog log;
  std::vector<Mailbag> outboxes;

 private:
  /// Notes that the count in an outlet of this node has overflowed.
  void spill(const NodeHead& node, const Word& outlet);
};

/// A flight that few events are quicker than, for the width of a queue's buckets.
Time short_flight(const Flights& flights);

/// How far steps from `time` on can be run before what they send has to be queued. That is to the end of a
/// bucket, so that nothing falls into the open one.
inline Time window_end(Time time, Time least_flight) {
  return (time | static_cast<Time>(std::bit_floor(static_cast<std::uint64_t>(least_flight)) - 1)) + 1;
}

}  // namespace oscillon
