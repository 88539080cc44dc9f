#pragma once

#include <array>

#include "actors/virtual/kernel/kernel.hpp"
#include "actors/virtual/scheduled/early_log.hpp"
#include "actors/virtual/scheduled/pace.hpp"
#include "model/containers/chained_log.hpp"

namespace oscillon {

/// The events that are counted as delivered without touching their targets.
///
/// A *repeat* to latches would change nothing, and matters only while it is in flight. A *tally* goes to
/// counters that most ticks wipe unread. It is chained to its list, where the few nodes that will read theirs
/// look it up.
class Backlog {
 public:
  struct Tally {
    /// Its low half.
    std::uint32_t time;
    NodeId source;
    std::uint32_t emission;
    TileAddress tile;

    [[nodiscard]] Packet on(std::uint32_t list, bool meets_loss) const {
      const auto flags = static_cast<std::uint16_t>(Packet::kIsTally | (meets_loss ? Packet::kMeetsLoss : 0));
      return {time, source, emission, list, tile, 0, flags};
    }
  };

  explicit Backlog(ShardState& state)
      : state_(state), early_log_(state.flights.most_delay() > 0 ? state.tables.heads.size() : 0) {}

  /// The pacing must outlive it.
  void begin(const Pacing& pacing);
  /// Whether an event can be a tally, if its source emits it on its own tick.
  [[nodiscard]] bool takes(std::uint32_t list, Port code) const {
    return (list < tallies_end_) & (code == 0);
  }

  /// For one of this worker's nodes. It waits for others, so that their lists are fetched together.
  void send_tally(std::uint32_t list, const Tally& tally, bool meets_loss) {
    waiting_[waiting_count_++] = tally.on(list, meets_loss);
    if (waiting_count_ == waiting_.size()) send_waiting();
  }
  /// Must come before catch_up(), and by the end of each slice or window.
  void send_waiting();

  /// For another worker's.
  void add_tally(const Packet& packet) {
    count(packet, whole_time(packet.time, state_.step.time));
    tallies_.add(chain_of(packet.list)) = {packet.time, packet.source, packet.emission, packet.tile};
  }
  /// `time` is that of the emission.
  void add_repeat(const Packet& packet, Time time) {
    count(packet, time);
    if (state_.flights.most_delay() > 0 || !ends_within_cycle(time)) early_log_.add(packet, time, true);
  }
  [[nodiscard]] bool ends_within_cycle(Time time) const {
    return time + state_.flights.longest_flight() < state_.cycle_end;
  }

  EarlyLog& early_log() { return early_log_; }

  /// Applies to `memory` the tallies that reached the node since its last tick, up to the end of `now`.
  void catch_up(const NodeHead& node, Word* memory, Time now) const { apply(node, memory, now, false); }
  /// The same to its own, without those of that picosecond that would follow a tick of the node.
  void catch_up_to_tick(NodeHead& node, Time time) const { apply(node, node.memory(), time, true); }
  /// Drops what can no longer matter. Call it at least once in a cycle.
  void tidy();
  /// Between cycles.
  void for_each_in_flight(const Kernel::PendingVisitor& visit) const;

  /// Fetches what catch_up() will read for these nodes.
  void prefetch_for(std::span<const std::uint32_t> nodes) const;

 private:
  static constexpr std::size_t kMostWaiting = 64;

  [[nodiscard]] Word& chain_of(std::uint32_t list) const { return state_.tables.lists.words[list - 1]; }
  [[nodiscard]] std::span<const std::uint32_t> inlets_near(std::uint32_t node) const {
    return inlets_[node / kLineWords];
  }
  void for_each_list(const auto& visit) const;
  void apply(const NodeHead& node, Word* memory, Time now, bool stops_at_tick) const;
  void count(const Packet& packet, Time time) {
    const std::uint32_t lost =
        state_.flights.loses_at_targets() || packet.has(Packet::kMeetsLoss) ? count_lost(packet, time) : 0;
    state_.counts.dropped += lost;
    state_.counts.delivered += state_.tables.lists.head(packet.list).local_targets - lost;
  }
  [[nodiscard]] std::uint32_t count_lost(const Packet& packet, Time time) const;
  void visit_in_flight(const Packet& packet, Time time, const Kernel::PendingVisitor& visit) const;

  ShardState& state_;
  const Pacing* pacing_ = nullptr;
  /// 0 if tallies would have to be kept too long.
  std::uint32_t tallies_end_ = 0;
  /// A tally does not keep whether a link lost it, so then each is taken to.
  bool has_lossy_links_ = false;
  /// How long after its emission another worker's event may be added.
  Time lateness_ = 0;
  /// How many tallies there had been when the chains were last trimmed.
  std::uint32_t trimmed_at_ = 0;
  std::size_t waiting_count_ = 0;
  std::array<Packet, kMostWaiting> waiting_{};
  ChainedLog<Tally> tallies_;
  /// By cache line of the nodes: the tally lists with a target whose head is there.
  Jagged<std::uint32_t> inlets_;
  EarlyLog early_log_;
};

}  // namespace oscillon
