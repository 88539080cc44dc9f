#pragma once

#include "actors/virtual/kernel/journey.hpp"
#include "actors/virtual/kernel/kernel.hpp"
#include "actors/virtual/kernel/reaction.hpp"
#include "actors/virtual/sleepers/alarms.hpp"
#include "actors/virtual/sleepers/shortcuts.hpp"
#include "actors/virtual/sleepers/sleeper_courier.hpp"

namespace oscillon {

/// The kernel for networks in which any rule is Sleepy. Only busy nodes have a tick, and every event is
/// queued.
template <class Rules, Passage kPassage>
class SleeperKernel final : public Kernel {
 public:
  SleeperKernel(ShardState& state, const Rules& rules)
      : state_(state), rules_(rules), courier_(state), alarms_(state) {}

  void begin() override {
    alarms_.set_for_busy_nodes();
    if (state_.tables.has_shortcuts()) make_shortcuts(state_.tables, state_.flights.distances());
  }
  void expect(const PendingEvent& event) override {
    courier_.queue().push(NodeEvent::at(event.arrival, event.source, event.emission, event.target));
  }

  void stimulate(NodeHead& node, Port port) override {
    receive(node, port);
    finish_step();
  }
  void take_packets(std::span<const Packet> packets) override {
    for (const Packet& packet : packets) courier_.fan_out(packet, whole_time(packet.time, state_.step.time));
  }
  void take_deliveries(std::span<const Delivery> deliveries) override {
    for (const Delivery& delivery : deliveries) {
      const auto push = [&](Time arrival, LocalTarget target, std::uint32_t /*entry*/) {
        target.port ^= delivery.event.code;
        expect({arrival, delivery.event.source, delivery.event.emission, target});
      };
      if (state_.flights.has_noise()) {
        state_.add_noise(delivery, push);
        continue;
      }
      state_.tables.lists.for_each(
          state_.tables.inlets(delivery.to),
          [&](LocalTarget target, std::uint32_t entry) { push(delivery.arrival, target, entry); });
    }
  }

  [[gnu::flatten]] void run_until(Time until) override {
    while (next_step_time() < until) {
      if (courier_.queue().next_time() <= alarms_.next_time()) {
        run_arrival();
      } else {
        run_alarm();
      }
    }
  }
  [[nodiscard]] Time next_step_time() const override {
    return std::min(courier_.queue().next_time(), alarms_.next_time());
  }

  void for_each_in_flight(const PendingVisitor& visit) const override {
    courier_.queue().for_each([&](const NodeEvent& event) {
      visit({event.time, event.source(), event.emission(), event.target});
    });
  }
  [[nodiscard]] EventCounts counts() const override {
    EventCounts counts = state_.counts;
    courier_.queue().for_each([&](const NodeEvent& /*event*/) { ++counts.in_flight; });
    return counts;
  }

 private:
  void run_arrival() {
    Calendar<NodeEvent>& queue = courier_.queue();
    if (!queue.is_open()) return queue.open();
    const NodeEvent event = queue.front();
    queue.pop();
    state_.step = {event.time, StepKind::kArrival, event.source(), event.emission(), 0};
    deliver(event.target);
    if (!queue.is_open() || !queue.front().same_step(event)) finish_step();
  }

  void run_alarm() {
    Calendar<Alarm>& queue = alarms_.queue();
    if (!queue.is_open()) return queue.open();
    const Alarm alarm = queue.front();
    queue.pop();
    NodeHead& node = state_.tables.node_at(alarm.node);
    state_.step = {alarm.time, StepKind::kTick, node.id, 0, 0};
    stirred_.append() = &node;
    if (alarm.is_tick)
      rules_.visit(node.rule, [&](const auto& rule) { react_to_tick(state_, courier_, rule, node); });
    finish_step();
  }

  /// Alarms wait for the end of the step, since its cascade often leaves a node nothing more to do.
  void finish_step() {
    courier_.hand_out([&](LocalTarget target) { deliver(target); });
    for (NodeHead* node : stirred_) {
      node->notes<Slumber>().is_awake = false;
      rules_.visit(node->rule, [&](const auto& rule) {
        if (!is_idle(rule, *node)) alarms_.set(*node);
      });
    }
    stirred_.clear();
  }

  void deliver(LocalTarget target) {
    ++state_.counts.delivered;
    receive(state_.tables.node_at(target.node), target.port);
  }

  void receive(NodeHead& node, Port port) {
    rules_.visit(node.rule, [&]<class R>(const R& rule) {
      react_to_input(state_, courier_, rule, node, port);
      auto& slumber = node.notes<Slumber>();
      if (!Sleepy<R> || is_idle(rule, node) || slumber.is_awake) return;
      state_.clocks.prefetch(slumber.clock);
      slumber.is_awake = true;
      stirred_.append() = &node;
    });
  }

  template <class R>
  static bool is_idle([[maybe_unused]] const R& rule, [[maybe_unused]] NodeHead& node) {
    if constexpr (Sleepy<R>) return rule.is_idle(typename R::Node(node.memory()));
    return false;
  }

  ShardState& state_;
  const Rules& rules_;
  SleeperCourier<kPassage> courier_;
  Alarms alarms_;
  /// The nodes that the present step has woken, or whose alarm it is.
  Pile<NodeHead*> stirred_;
};

}  // namespace oscillon
