#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "actors/engine.hpp"
#include "actors/virtual/kernel/arrival_queue.hpp"
#include "actors/virtual/kernel/gateway.hpp"
#include "actors/virtual/kernel/packet.hpp"
#include "actors/virtual/kernel/shard_tables.hpp"
#include "actors/virtual/kernel/tick_schedule.hpp"
#include "model/containers/mailbag.hpp"

namespace oscillon {

struct ShardParts {
  const Model& model;
  TileRange tiles;
  WorkerId workers;
  ShardTables tables;
  TickSchedule ticks;
};

/// The tiles of one worker, run as one batch. This class holds their state and all that is not urgent;
/// Kernel adds the inner loop, compiled for the network's rules.
class Shard {
 public:
  explicit Shard(ShardParts parts);
  Shard(const Shard&) = delete;
  Shard& operator=(const Shard&) = delete;
  virtual ~Shard() = default;

  [[nodiscard]] std::vector<NodeId> variables() const;
  /// Starts the nodes, and leaves their announcements for other workers in the outboxes.
  /// Returns how many of the values were for its own variables.
  std::size_t start(std::span<const Value> values);
  void hear_announcements(std::string_view mail);
  void restore(Time time, const std::function<TileState(TileId)>& state_of);
  void save(const std::function<void(TileId, const TileState&)>& keep);

  void begin_cycle(Cycle cycle, const CycleOrders& orders);
  /// Takes in what another worker emitted. None of it may be due before the time reached.
  void accept(std::string_view mail);
  /// Runs every step before `until`, which must not pass the end of the cycle.
  void advance(Time until);
  /// No step comes before this, unless more packets are accepted.
  [[nodiscard]] Time next_step_time() const;

  /// By worker, to be taken away: the routers' mail if they have queues, and otherwise Packets.
  std::span<Mailbag> outboxes() { return routers_ != nullptr ? routers_->outboxes() : packet_outboxes(); }
  /// Announcements are always Packets.
  std::span<Mailbag> packet_outboxes() { return outboxes_; }
  /// Appends the cycle's records, in order of time, and forgets them. Its changes go apart.
  void hand_over(CycleLog& log, std::vector<Record>& changes);
  [[nodiscard]] EventCounts counts() const;

  // For the FabricAudit.
  ShardTables& tables() { return tables_; }
  OutletWalk walk_outlets() { return {tables_, ticks_.handles()}; }
  void open_gateway(std::unique_ptr<Gateway> gateway);
  [[nodiscard]] SparseTally gateway_tally() const;

 protected:
  virtual void fan_out_packets(std::span<const Packet> packets) = 0;
  /// Runs the steps before `until`, which must not pass the end of any span that was planned.
  virtual void run_steps(Time until) = 0;
  virtual void stimulate(NodeHead& node, Port port, std::uint32_t place) = 0;

  /// Puts a copy into the outbox of each other worker with targets on the list.
  void post(Packet packet, const ListEntry* list) {
    for (const ListEntry* entry = list + 1 + list->head.local_targets;; ++entry) {
      packet.list = entry->remote.list;
      outboxes_[entry->remote.worker].put(packet);
      if (entry->remote.is_last != 0) return;
    }
  }

  /// Counts an emission for the fabric's figures.
  void count_at(const NodeHead& node, Word& outlet) {
    if (__builtin_add_overflow(outlet, tables_.count_unit, &outlet)) [[unlikely]]
      spill(node, outlet);
  }
  /// Takes the node's next emission through the gateway. Returns whether a link is known to lose it.
  bool hand_to_fabric(const NodeHead& node, Word& outlet, Port port, Port code);
  /// The entries that the routers leave to the kernel.
  [[nodiscard]] std::pair<std::uint32_t, std::uint32_t> targets_on_own_tile(const Packet& packet) const;

  /// Sets an alarm for the node's first tick that comes after the present step.
  void wake(NodeHead& node);

  void record(std::vector<Record>& records, const NodeHead& node, std::uint32_t what) const;

  const Model& model_;
  /// A copy, to be close at hand.
  const Flights flights_;
  ShardTables tables_;
  TickSchedule ticks_;
  ArrivalQueue arrivals_;
  /// Where nodes sleep, the ticks of those that are awake. An alarm is an Arrival with the node as its source
  /// and first, and with a count of 0 if it only stands in for a tick too far off for the queue.
  ArrivalQueue alarms_;
  CascadeBudget budget_;
  EventCounts counts_;
  std::vector<Record> changes_;
  CycleLog log_;
  bool log_emissions_ = false;
  /// Null unless the fabric has to see each event; and its routers, unless they have queues.
  std::unique_ptr<Gateway> gateway_;
  Switching* routers_ = nullptr;

  /// The step being run, without its tile. Between windows, its time is the time reached.
  Step step_{};
  Time cycle_end_ = 0;
  /// Whether NodeHead::next_tick can be relied on.
  bool knows_next_ticks_ = false;
  /// Whether it pays to scout.
  bool outgrows_cache_;

 private:
  void begin_at(Time time);
  /// Notes that the count in an outlet of this node has overflowed.
  void spill(const NodeHead& node, const Word& outlet);
  void wake_busy_nodes();
  void take_stimuli();
  void make_shortcuts();
  void announce(const ListEntry* list, Port code);
  void run_routers(Time until);
  void queue_deliveries();

  bool log_packets_ = false;
  bool has_sleepers_;
  bool has_begun_ = false;
  TileRange tiles_;
  /// Where each tile's nodes start among the schedule's handles, and where the last one's end.
  std::vector<std::size_t> tile_starts_{0};
  std::vector<Mailbag> outboxes_;
  /// Those of this cycle, until its first window.
  std::span<const Stimulus> stimuli_;
};

using ShardFactory = std::function<std::unique_ptr<Shard>(ShardParts)>;

}  // namespace oscillon
