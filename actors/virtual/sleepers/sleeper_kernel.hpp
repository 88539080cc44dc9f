#pragma once

#include <algorithm>

#include "actors/virtual/kernel/kernel.hpp"
#include "actors/virtual/kernel/reaction.hpp"
#include "actors/virtual/sleepers/alarms.hpp"
#include "actors/virtual/sleepers/event_agenda.hpp"
#include "actors/virtual/sleepers/packet_courier.hpp"
#include "actors/virtual/sleepers/shortcut_courier.hpp"
#include "actors/virtual/sleepers/sleeper_scout.hpp"

namespace oscillon {

/// The kernel for networks in which any rule is Sleepy. It takes each step from the alarms of the nodes that
/// are awake, or from the agenda, on which the courier puts what they emit.
template <class Rules, class Courier>
class SleeperKernel final : public Kernel {
 public:
  SleeperKernel(ShardState& state, const Rules& rules)
      : state_(state),
        rules_(rules),
        nodes_(state.tables.nodes.data()),
        courier_(state),
        alarms_(state),
        scout_(state, rules) {}

  void begin() override {
    alarms_.set_for_busy_nodes();
    courier_.begin();
  }
  void expect(const PendingEvent& event) override { agenda().expect(event); }

  void plan_cycle() override { alarms_.plan_cycle(); }
  void stimulate(NodeHead& node, Port port) override {
    receive({state_.tables.offset_of(node), port}, agenda().silent.mark());
    finish_step();
  }
  void take_packets(std::span<const Packet> packets) override { agenda().take_packets(packets); }
  void take_deliveries(std::span<const Delivery> deliveries) override {
    agenda().take_deliveries(deliveries);
  }

  void run_until(Time until) override {
    while (next_step_time() < until) {
      if (agenda().later.next_time() <= alarms_.next_time()) {
        run_arrivals(until);
      } else {
        run_alarm();
      }
    }
    if (until == state_.cycle_end) end_cycle();
  }
  [[nodiscard]] Time next_step_time() const override {
    return std::min(agenda().later.next_time(), alarms_.next_time());
  }

  void for_each_in_flight(const PendingVisitor& visit) const override { agenda().for_each_in_flight(visit); }
  [[nodiscard]] EventCounts counts() const override { return agenda().counts(); }

 private:
  using Scout = SleeperScout<Rules, Courier::kOutletWords>;
  static constexpr std::size_t kGlanceAhead = 3;
  static_assert(kGlanceAhead < Calendar<DueEvent>::kPadding);

  EventAgenda& agenda() { return courier_.agenda; }
  [[nodiscard]] const EventAgenda& agenda() const { return courier_.agenda; }
  NodeHead& node_at(std::uint32_t offset) { return *reinterpret_cast<NodeHead*>(nodes_ + offset); }

  /// Up to the next alarm, or the end of the open bucket.
  [[gnu::noinline, gnu::flatten]] void run_arrivals(Time until) {
    Calendar<DueEvent>& queue = agenda().later;
    if (!queue.is_open()) {
      open(queue);
      for (std::size_t ahead = 0; ahead < kGlanceAhead; ++ahead) glance(ahead);
      return;
    }
    do {
      if constexpr (!Scout::kHasShortcuts) look_ahead(queue);
      glance(kGlanceAhead);
      const DueEvent& event = queue.front();
      const Time time = event.time;
      const EventName name = event.name;
      state_.step = name.arrival_at(time);
      const SilentEvents::Mark mark = agenda().silent.mark();
      do {
        const Recipients recipients = queue.front().recipients;
        queue.pop();
        deliver(recipients, mark);
      } while (queue.front().is_step(time, name));
      if (courier_.send_emitted() || !agenda().now.empty()) run_cascade();
      if (!stirred_.empty()) set_alarms();
    } while (queue.is_open() && queue.next_time() <= std::min(until - 1, alarms_.next_time()));
  }

  [[gnu::noinline, gnu::flatten]] void run_alarm() {
    Calendar<Alarm>& queue = alarms_.queue();
    if (!queue.is_open()) return open(queue);
    if (!drop_needless_alarm()) {
      const Alarm alarm = queue.front();
      queue.pop();
      NodeHead& node = node_at(alarm.node);
      state_.step = {alarm.time, StepKind::kTick, node.id, 0, 0};
      stirred_.append() = &node;
      if (alarm.is_tick) {
        rules_.visit(node.rule, [&](const auto& rule) {
          catch_up_silently(rule, alarm.node, agenda().silent.mark());
          react_to_tick(state_, courier_, rule, node);
        });
      }
      finish_step();
    }
    while (queue.is_open() && drop_needless_alarm()) {
    }
  }

  /// Many a node is put back to sleep before its tick. Its alarm can go ahead of time, as waking sets
  /// another.
  bool drop_needless_alarm() {
    Calendar<Alarm>& queue = alarms_.queue();
    look_ahead(queue);
    NodeHead& node = node_at(queue.front().node);
    bool is_needless = false;
    rules_.visit(node.rule, [&](const auto& rule) { is_needless = is_idle(rule, node); });
    if (!is_needless) return false;
    node.notes<Slumber>().set_awake(false);
    queue.pop();
    return true;
  }

  void open(auto& queue) {
    hear_oldest(queue.next_time());
    queue.open();
  }

  void look_ahead(auto& queue) {
    if (state_.outgrows_cache && queue.has_reached_preview_end()) scout_.visit(queue.preview(Scout::kBatch));
  }

  [[gnu::always_inline]] void glance(std::size_t ahead) {
    const DueEvent* next = agenda().later.run();
    if (Scout::kHasShortcuts && state_.outgrows_cache && next != nullptr)
      scout_.glance_at(next[ahead].recipients);
  }

  void finish_step() {
    courier_.send_emitted();
    run_cascade();
    set_alarms();
  }

  /// Delivers what the step has sent with no delay, and what that causes in turn.
  [[gnu::noinline, gnu::flatten]] void run_cascade() {
    Pile<EventAgenda::Turn>& turns = agenda().now;
    std::size_t index = 0;
    do {
      // Deliveries may add to the pile, so no iterator would last. Recipients are read before the first one.
      for (; index < turns.size(); ++index) deliver(turns[index].recipients, turns[index].mark);
    } while (courier_.send_emitted());
    turns.clear();
  }

  void deliver(const Recipients& recipients, SilentEvents::Mark mark) {
    recipients.for_each(state_.tables.lists, [&](LocalTarget target) { receive(target, mark); });
  }

  void receive(LocalTarget target, SilentEvents::Mark mark) {
    NodeHead& node = node_at(target.node);
    rules_.visit(node.rule, [&]<class R>(const R& rule) {
      catch_up_silently(rule, target.node, mark);
      react_to_input(state_, courier_, rule, node, target.port);
      auto& slumber = node.notes<Slumber>();
      if (!Sleepy<R> || is_idle(rule, node) || slumber.is_awake()) return;
      alarms_.prefetch_clock(slumber);
      slumber.set_awake(true);
      stirred_.append() = &node;
    });
  }

  /// Waits for the end of the step, since its cascade often leaves a node nothing more to do.
  [[gnu::noinline, gnu::flatten]] void set_alarms() {
    for (NodeHead* node : stirred_) {
      node->notes<Slumber>().set_awake(false);
      rules_.visit(node->rule, [&](const auto& rule) {
        if (!is_idle(rule, *node)) alarms_.set(*node);
      });
    }
    stirred_.clear();
  }

  template <class R>
  void catch_up_silently([[maybe_unused]] const R& rule, [[maybe_unused]] std::uint32_t node,
                         [[maybe_unused]] SilentEvents::Mark mark) {
    if constexpr (Reticent<R>)
      agenda().silent.take_for(node, mark, state_.step, [&](Port port) {
        hear_silently(rule, {node, port});
      });
  }

  [[gnu::noinline, gnu::flatten]] void hear_oldest(Time time) {
    agenda().silent.take_oldest(time, nodes_, [&](LocalTarget target) { hear_silently(target); });
  }

  /// Between cycles, the nodes must be as the model has them.
  [[gnu::noinline]] void end_cycle() {
    hear_oldest(state_.cycle_end);
    agenda().silent.take_all(state_.cycle_end, [&](LocalTarget target) { hear_silently(target); });
    agenda().silent.shrink();
  }

  void hear_silently(LocalTarget target) {
    rules_.visit(node_at(target.node).rule, [&]<class R>([[maybe_unused]] const R& rule) {
      if constexpr (Reticent<R>) return hear_silently(rule, target);
      __builtin_unreachable();
    });
  }

  template <Reticent R>
  void hear_silently(const R& rule, LocalTarget target) {
    const typename R::Node memory(node_at(target.node).memory());
    // Lets the compiler leave out what the rule does on other inputs.
    if (!rule.is_silent(target.port)) __builtin_unreachable();
    if constexpr (Passive<R>) {
      rule.absorb(memory, target.port);
    } else {
      NoOutputs nowhere;
      rule.receive(memory, target.port, nowhere);
    }
  }

  ShardState& state_;
  const Rules& rules_;
  Word* nodes_;
  Courier courier_;
  Alarms alarms_;
  Scout scout_;
  /// The nodes that the present step has woken, or whose alarm it is.
  Pile<NodeHead*> stirred_;
};

template <class Rules>
std::unique_ptr<Kernel> make_sleeper_kernel(ShardState& state, const Rules& rules) {
  if (state.tables.has_shortcuts())
    return std::make_unique<SleeperKernel<Rules, ShortcutCourier>>(state, rules);
  return std::make_unique<SleeperKernel<Rules, PacketCourier>>(state, rules);
}

}  // namespace oscillon
