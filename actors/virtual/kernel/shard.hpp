#pragma once

#include <functional>
#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "actors/virtual/kernel/kernel.hpp"
#include "actors/virtual/kernel/kernel_factory.hpp"

namespace oscillon {

/// The tiles of one worker, run as one batch. It does all that is not urgent, and leaves the steps to a
/// Kernel.
class Shard {
 public:
  Shard(ShardState state, const KernelFactory& make_kernel);
  Shard(const Shard&) = delete;
  Shard& operator=(const Shard&) = delete;

  [[nodiscard]] std::vector<NodeId> variables() const;
  /// Starts the nodes, and leaves their announcements for other workers in the outboxes.
  /// Returns how many of the values were for its own variables.
  std::size_t start(std::span<const Value> values);
  void hear_announcements(std::string_view mail);
  void restore(Time time, const std::function<TileState(TileId)>& state_of);
  /// After the start and all announcements, or after the restore.
  void begin() { kernel_->begin(); }
  void save(const std::function<void(TileId, const TileState&)>& keep);
  /// As Engine::phases(), appending.
  void add_phases(const std::function<bool(NodeId)>& is_wanted, std::vector<NodePhase>& phases);

  /// `room` is an empty vector, for the changes.
  void begin_cycle(Cycle cycle, const CycleOrders& orders, std::vector<Record> room);
  /// Takes in what another worker emitted. None of it may be due before the time reached.
  void accept(std::string_view mail);
  /// Runs every step before `until`, which must not pass the end of the cycle.
  void advance(Time until);
  /// No step comes before this, unless more packets are accepted.
  [[nodiscard]] Time next_step_time() const;

  /// By worker, to be taken away: the routers' mail if they have queues, and otherwise Packets.
  std::span<Mailbag> outboxes() {
    return state_.routers != nullptr ? state_.routers->outboxes() : packet_outboxes();
  }
  /// Announcements are always Packets.
  std::span<Mailbag> packet_outboxes() { return state_.outboxes; }
  /// Appends the cycle's records, and forgets them. Its changes go apart, in order of time.
  void hand_over(CycleLog& log, std::vector<Record>& changes);
  /// Only those, within a cycle.
  void hand_over_packets(CycleLog& log);
  [[nodiscard]] EventCounts counts() const;
  [[nodiscard]] std::uint64_t delivered_roughly() const { return kernel_->delivered_roughly(); }

  // For the FabricAudit.
  ShardTables& tables() { return state_.tables; }
  void open_gateway(std::unique_ptr<Gateway> gateway);
  [[nodiscard]] SparseTally gateway_tally() const;

 private:
  void set_time(Time time);
  void announce(std::span<const Packet> packets);
  [[nodiscard]] Cycle cycle_reached() const { return state_.step.time / state_.model.oscillators.cycle(); }
  void plan_cycle_once();
  void take_stimuli();
  void pass_deliveries_on();

  ShardState state_;
  std::unique_ptr<Kernel> kernel_;
  /// Where each tile's nodes start among the heads, and where the last one's end.
  std::vector<std::size_t> tile_starts_{0};
  /// Those of this cycle, until its first window.
  std::span<const Stimulus> stimuli_;
  /// Planning waits for the first window too, which runs on the worker's own thread.
  bool needs_plan_ = false;
};

}  // namespace oscillon
