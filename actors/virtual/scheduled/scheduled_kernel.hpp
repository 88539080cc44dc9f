#pragma once

#include <algorithm>

#include "actors/virtual/kernel/kernel.hpp"
#include "actors/virtual/scheduled/courier.hpp"
#include "actors/virtual/scheduled/interior.hpp"
#include "actors/virtual/scheduled/router_inbox.hpp"
#include "actors/virtual/scheduled/scout.hpp"

namespace oscillon {

/// The kernel for networks in which no node sleeps. It merges the schedule of ticks with the queue of
/// arrivals.
template <class Rules, Passage kPassage>
class ScheduledKernel final : public Kernel {
 public:
  ScheduledKernel(ShardState& state, const Rules& rules)
      : state_(state),
        rules_(rules),
        ticks_(state.clocks, state.tables.heads),
        queue_(short_flight(state.flights), state.flights.longest_flight()),
        backlog_(state),
        interior_(state),
        courier_(state, rules, pacing_, backlog_, queue_),
        scout_(state, rules, backlog_) {}

  void begin() override {
    pacing_ = Pacing(state_);
    backlog_.begin(pacing_);
    interior_.begin();
    ticks_.begin(interior_.tiles(),
                 [this](std::size_t tile, std::span<Tick> ticks) { return run_interior(tile, ticks); });
  }
  void note_announcement(NodeHead& node, Port port) override { node.notes<Pace>().set_last_port(port); }
  void expect(const PendingEvent& event) override {
    // An arrival names entries, so it gets one of its own. Any bits that it cannot hold came from a code.
    ListTable& lists = state_.tables.lists;
    const auto [node, port] = event.target;
    const Port held = port & lists.format.port_mask();
    const std::uint32_t entry = lists.append({node, held}, state_.tables.node_at(node).id);
    queue_.push(Arrival::at(event.arrival, event.source, event.emission, {entry, 1}, port ^ held));
    queues_all_until_ = std::max(queues_all_until_, event.arrival);
  }

  void plan_cycle() override {
    state_.clocks.bank()->plan_next_cycle();
    if (kPassage == Passage::kInstant && !Rules::kHasForgetful) return;
    pacing_.follow_plan(state_, kPassage == Passage::kInstant,
                        [this](NodeHead& node, Time time) { backlog_.catch_up_to_tick(node, time); });
  }
  void stimulate(NodeHead& node, Port port) override {
    courier_.receive(node, port);
    courier_.send_emitted();
  }

  [[gnu::flatten]] void take_packets(std::span<const Packet> packets) override {
    // No step of this picosecond has run yet.
    state_.step.kind = StepKind::kStimulus;
    for (std::size_t index = 0; kPassage != Passage::kInstant && index < packets.size(); ++index) {
      if (state_.outgrows_cache) scout_.look_past_packet(packets, index);
      courier_.take(packets[index]);
    }
  }

  void take_deliveries(std::span<const Delivery> deliveries) override {
    // The inbox needs a source's events in order.
    if (!state_.flights.has_noise() && !state_.flights.map().is_adaptive())
      return inbox_.take(deliveries, state_.tables);
    for (const Delivery& delivery : deliveries) {
      const FabricEvent& event = delivery.event;
      state_.add_noise(delivery, [&](Time arrival, LocalTarget /*target*/, std::uint32_t entry) {
        queue_.push(Arrival::at(arrival, event.source, event.emission, {entry, 1}, event.code));
      });
    }
  }

  void run_until(Time until) override {
    if (kPassage == Passage::kAnything && inbox_.next_time() < until) empty_inbox(until);
    for (Time& now = state_.step.time; now < until;) {
      if (now == ticks_.slice_end()) open_slice();
      const Time stop = std::min(until, ticks_.slice_end());
      run_steps(stop);
      now = stop;
    }
  }

  [[nodiscard]] Time next_step_time() const override {
    return std::min({ticks_.next_time(), queue_.next_time(), inbox_.next_time()});
  }

  void for_each_in_flight(const PendingVisitor& visit) const override {
    for_each_arrival([&](const Arrival& arrival) {
      state_.tables.lists.for_each(arrival.targets(), [&](LocalTarget target, std::uint32_t /*entry*/) {
        visit(
            {arrival.time, arrival.source(), arrival.emission(), {target.node, target.port ^ arrival.code}});
      });
    });
    backlog_.for_each_in_flight(visit);
  }

  [[nodiscard]] EventCounts counts() const override {
    EventCounts counts = state_.counts;
    for_each_arrival([&](const Arrival& arrival) { counts.in_flight += arrival.count; });
    backlog_.for_each_in_flight([&](const PendingEvent& /*event*/) {
      --counts.delivered;
      ++counts.in_flight;
    });
    return counts;
  }

  [[nodiscard]] std::uint64_t delivered_roughly() const override { return state_.counts.delivered; }

  void catch_up(const NodeHead& node, Word* copy) const override {
    backlog_.catch_up(node, copy, state_.step.time - 1);
  }

 private:
  using Tick = TickSchedule::Tick;

  void for_each_arrival(const auto& visit) const {
    queue_.for_each(visit);
    inbox_.for_each(visit);
  }

  void open_slice() {
    backlog_.tidy();
    scout_.learn(ticks_in_slice_, courier_.take_surprises());
    ticks_.open_slice(state_.cycle_end);
    courier_.take_surprises();
    ticks_in_slice_ = ticks_.end() - ticks_.next();
    next_batch_ = state_.outgrows_cache ? ticks_.next() : nullptr;
    if (!state_.outgrows_cache) return;
    for (const Tick tick : upcoming(next_batch_, Scout<Rules>::kBatch))
      state_.tables.prefetch_node(tick.node);
  }

  [[nodiscard]] std::span<const Tick> upcoming(const Tick* tick, std::size_t most) const {
    return {tick, std::min(tick + most, ticks_.end())};
  }

  [[gnu::noinline, gnu::flatten]] void empty_inbox(Time until) {
    const std::span<const Arrival> due = inbox_.due_before(until);
    const Time now = state_.step.time;
    const auto is_near_the_wrap = [](const Arrival& arrival) { return arrival.emission() >= kNearTheWrap; };
    if (!pacing_.knows_ticks() || until - now > kLongestLookahead || now <= queues_all_until_ ||
        std::ranges::any_of(due, is_near_the_wrap)) {
      for (const Arrival& arrival : due) queue_.push(arrival);
      return;
    }
    for (std::size_t index = 0; index < due.size(); ++index) {
      if (state_.outgrows_cache) scout_.look_past_arrival(due, index);
      courier_.deliver_early_or_queue(due[index]);
    }
  }

  /// Returns how many of the ticks are left.
  [[gnu::noinline, gnu::flatten]] std::size_t run_interior(std::size_t tile, std::span<Tick> ticks) {
    if constexpr (Rules::kHasActive || Rules::kHasForgetful) {
      return ticks.size();
    } else {
      const Step reached = state_.step;
      const std::size_t left = interior_.sift(tile, ticks, [&](Tick tick) {
        run_tick(state_.tables.node_at(tick.node), ticks_.span_start() + tick.offset);
        if (courier_.has_emitted()) courier_.send_emitted();
      });
      state_.step = reached;
      return left;
    }
  }

  /// Within one slice.
  [[gnu::noinline, gnu::flatten]] void run_steps(Time until) {
    const Time span_start = ticks_.span_start();
    const bool scouts = state_.outgrows_cache;
    const Tick* tick = ticks_.next();
    while (true) {
      const Time time = span_start + tick->offset;
      if (kPassage != Passage::kInstant && queue_.next_time() <= time) {
        if (queue_.next_time() >= until) break;
        if (!run_arrival()) continue;
      } else {
        if (time >= until) break;
        if (tick == next_batch_) [[unlikely]] {
          scout_.visit_ticks(upcoming(tick, scout_.batch()));
          next_batch_ += scout_.batch();
        }
        if (scouts) scout_.look_past_tick(tick);
        scout_.bring_nearer(tick);
        run_tick(state_.tables.node_at((tick++)->node), time);
      }
      if (courier_.has_emitted()) courier_.send_emitted();
    }
    ticks_.skip_to(tick);
    if (Rules::kHasForgetful) backlog_.send_waiting();
  }

  void run_tick(NodeHead& node, Time time) {
    state_.step = {time, StepKind::kTick, node.id, 0, 0};
    courier_.begin_tick(node);
    rules_.visit(node.rule, [&]<class R>(const R& rule) {
      if constexpr (Forgetful<R>) {
        if (!rule.ignores_counters(typename R::Node(node.memory()))) [[unlikely]] {
          backlog_.send_waiting();
          backlog_.catch_up_to_tick(node, time);
        }
      }
      if (Passive<R> && (kPassage != Passage::kInstant || Forgetful<R>)) pacing_.note_tick(node, time);
      react_to_tick(state_, courier_, rule, node);
    });
  }

  /// Returns whether that completed a step, which may take several arrivals.
  bool run_arrival() {
    if (!queue_.is_open()) {
      queue_.open();
      return false;
    }
    if (state_.outgrows_cache && queue_.has_reached_preview_end())
      scout_.visit_arrivals(queue_.preview(Scout<Rules>::kArrivalsInABatch));
    const Arrival arrival = queue_.front();
    queue_.pop();
    state_.step = {arrival.time, StepKind::kArrival, arrival.source(), arrival.emission(), 0};
    courier_.deliver(arrival.targets(), arrival.code);
    return !courier_.has_emitted() || !queue_.is_open() || !queue_.front().same_step(arrival);
  }

  ShardState& state_;
  const Rules& rules_;
  TickSchedule ticks_;
  ArrivalQueue queue_;
  Pacing pacing_;
  Backlog backlog_;
  Interior interior_;
  Courier<Rules, kPassage> courier_;
  Scout<Rules> scout_;
  /// Where the scout is due again, if it is used.
  const Tick* next_batch_ = nullptr;
  std::size_t ticks_in_slice_ = 0;
  RouterInbox inbox_;
  /// Nothing from the routers may overtake a checkpoint's events, which are in the queue until then.
  Time queues_all_until_ = -1;
};

}  // namespace oscillon
