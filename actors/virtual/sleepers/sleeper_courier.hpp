#pragma once

#include "actors/virtual/kernel/journey.hpp"
#include "actors/virtual/kernel/reaction.hpp"
#include "actors/virtual/sleepers/node_event.hpp"

namespace oscillon {

/// Splits what sleepers emit into its targets: those for the present step, and those for the queue.
template <Passage kPassage>
class SleeperCourier {
  static constexpr bool kUsesShortcuts = uses_shortcuts(true, kPassage);

 public:
  explicit SleeperCourier(ShardState& state)
      : state_(state), queue_(short_flight(state.flights), state.flights.longest_flight()) {}

  template <Occasion kOccasion>
  void emit(NodeHead& node, Port port, Route route) {
    ShardTables& tables = state_.tables;
    Word& outlet = node.outlet(route.outlet, kUsesShortcuts ? 2 : 1);
    const std::uint32_t place = outlet & tables.list_mask;
    const Shortcut shortcut = kUsesShortcuts ? shortcut_of(outlet) : Shortcut{};
    const auto count_targets = [&] {
      return shortcut.lines != 0 ? 1U : tables.lists.head(place).all_targets;
    };
    if (!state_.admit<kOccasion == Occasion::kBudgetedInput>(node, port, count_targets)) return;
    bool meets_loss = false;
    if (kPassage == Passage::kAnything && state_.gateway) {
      meets_loss = state_.hand_to_fabric(node, outlet, port, route.code);
    } else {
      state_.count_at(node, outlet);
    }
    const Time now = state_.step.time;
    const Packet packet{static_cast<std::uint32_t>(now),
                        node.id,
                        node.emissions++,
                        place,
                        node.tile,
                        route.code,
                        meets_loss ? Packet::kMeetsLoss : Packet::Flag{}};
    ++state_.counts.emitted;
    state_.counts.sent += count_targets();
    if (shortcut.lines != 0) {
      __builtin_prefetch(tables.nodes.data() + place);
      send(packet, now, state_.flights.distances().latency_across(shortcut.separation),
           {place, shortcut.port});
    } else if (kPassage == Passage::kAnything && state_.routers != nullptr) {
      fan_out(packet, now, state_.targets_on_own_tile(packet));
    } else {
      state_.post(packet);
      fan_out(packet, now);
    }
  }

  /// Brings an event that was emitted at `time` to its targets on this worker.
  void fan_out(const Packet& packet, Time time) {
    fan_out(packet, time, state_.tables.lists.targets(packet.list));
  }

  /// Calls `deliver` for what the present step has sent with no delay, and for what that causes in turn.
  void hand_out(const auto& deliver) {
    // Deliveries may add to the pile, so neither an iterator nor a reference would last.
    for (std::size_t index = 0; index < for_now_.size(); ++index)  // NOLINT(modernize-loop-convert)
      deliver(for_now_[index]);
    for_now_.clear();
  }

  Calendar<NodeEvent>& queue() { return queue_; }
  [[nodiscard]] const Calendar<NodeEvent>& queue() const { return queue_; }

 private:
  void fan_out(const Packet& packet, Time time, TargetRun targets) {
    const Journey<kPassage> journey(state_.flights, packet, time);
    state_.tables.lists.for_each(targets, [&](LocalTarget target, std::uint32_t /*entry*/) {
      send(packet, time, journey.to(state_.tables.node_at(target.node)), target);
    });
  }

  void send(const Packet& packet, Time time, Time flight, LocalTarget target) {
    target.port ^= packet.code;
    if (flight == kLost) {
      ++state_.counts.dropped;
    } else if (flight == 0) {
      for_now_.append() = target;
    } else {
      queue_.push(NodeEvent::at(time + flight, packet.source, packet.emission, target));
    }
  }

  ShardState& state_;
  Pile<LocalTarget> for_now_;
  Calendar<NodeEvent> queue_;
};

}  // namespace oscillon
