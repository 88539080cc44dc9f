#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "actors/virtual/kernel/courier.hpp"
#include "actors/virtual/kernel/shortcut_courier.hpp"

namespace oscillon {

template <class Rules, Passage kPassage>
using CourierFor = std::conditional_t<uses_shortcuts(Rules::kHasSleepers, kPassage),
                                      ShortcutCourier<Rules, kPassage>, Courier<Rules, kPassage>>;

/// The inner loop of the virtual engine, compiled for one set of rules.
///
/// It runs steps in the model's order: by time, then arrivals before ticks, then by source and emission.
/// Tiles do not affect each other within a picosecond, so their simultaneous steps may interleave. If any
/// rule is Sleepy, ticks come from alarms instead of the schedule, and only busy nodes have one.
template <class Rules, Passage kPassage>
class Kernel final : public CourierFor<Rules, kPassage> {
  static constexpr bool kUsesShortcuts = uses_shortcuts(Rules::kHasSleepers, kPassage);
  using Base = CourierFor<Rules, kPassage>;
  using Base::alarms_, Base::arrivals_, Base::outgrows_cache_, Base::rules_, Base::scout_;
  using Base::deliver, Base::fan_out, Base::has_emitted, Base::receive, Base::send_emitted, Base::wake;
  using Base::step_, Base::stirred_, Base::tables_, Base::ticks_;

 public:
  using Base::Base;

 private:
  static constexpr std::size_t kBatch = Scout<Rules>::kBatch;
  static_assert(kBatch <= TickSchedule::kLookahead);

  [[gnu::flatten]] void fan_out_packets(std::span<const Packet> packets) override {
    // No step of this picosecond has run yet.
    step_.kind = StepKind::kStimulus;
    for (std::size_t index = 0; index < packets.size(); ++index) {
      if (outgrows_cache_) scout_.look_past_packet(packets, index);
      const Packet packet = packets[index];
      const std::uint32_t age = static_cast<std::uint32_t>(step_.time) - packet.time;
      fan_out(packet, step_.time - age);
    }
    if constexpr (kUsesShortcuts) this->queue_sent();
  }

  [[gnu::flatten]] void run_steps(Time until) override {
    if constexpr (kUsesShortcuts) {
      for (Time next = 0; (next = std::min(arrivals_.next_time(), alarms_.next_time())) < until;
           this->queue_sent())
        run_by_alarms(std::min(until, this->queue_by(next)));
    } else if constexpr (Rules::kHasSleepers) {
      run_by_alarms(until);
    } else {
      run_by_schedule(until);
    }
  }

  void run_by_schedule(Time until) {
    const Time span_start = ticks_.span_start();
    const TickSchedule::Tick* tick = ticks_.next();
    while (true) {
      const Time tick_time = span_start + tick->offset;
      if (kPassage != Passage::kInstant && arrivals_.next_time() <= tick_time) {
        if (arrivals_.next_time() >= until) break;
        if (!run_arrival()) continue;
      } else {
        if (tick_time >= until) break;
        if (outgrows_cache_) {
          if (ticks_.index_of(tick) % kBatch == 0) scout_.visit_ticks(ticks_.upcoming(tick, kBatch));
          scout_.fetch_node(tick[kBatch].handle);
        }
        NodeHead& node = tables_.node_at(tick->handle);
        if (kPassage != Passage::kInstant)
          node.next_tick = static_cast<std::uint32_t>(tick_time) + node.least_gap();
        run_tick(node, tick_time);
        ++tick;
      }
      if (has_emitted()) send_emitted();
    }
    ticks_.skip_to(tick);
  }

  void run_by_alarms(Time until) {
    while (true) {
      if (kPassage != Passage::kInstant && arrivals_.next_time() <= alarms_.next_time()) {
        if (arrivals_.next_time() >= until) break;
        if (kUsesShortcuts && arrivals_.is_open() && arrivals_.run() != nullptr) {
          run_arrivals(until);
          continue;
        }
        if (!run_arrival()) continue;
      } else {
        if (alarms_.next_time() >= until) break;
        run_alarm();
      }
      if (has_emitted()) send_emitted();
      if (!stirred_.empty()) set_alarms();
    }
  }

  void run_alarm() {
    if (!alarms_.is_open()) return alarms_.open();
    if (outgrows_cache_ && alarms_.has_reached_preview_end())
      scout_.template visit_alarms<kUsesShortcuts>(alarms_.preview(kBatch));
    const Arrival alarm = alarms_.front();
    alarms_.pop();
    NodeHead& node = tables_.node_at(alarm.first);
    step_ = {alarm.time, StepKind::kTick, node.id, 0, 0};
    stirred_.append() = &node;
    if (alarm.count() != 0) run_tick(node, alarm.time);
  }

  /// Waits for the end of the step, since its cascade often leaves a node nothing more to do.
  void set_alarms() {
    for (NodeHead* node : stirred_) {
      node->clock &= ~NodeHead::kAwake;
      rules_.visit(node->rule(), [&](const auto& rule) {
        if (!Base::is_idle(rule, *node)) wake(*node);
      });
    }
    stirred_.clear();
  }

  void run_tick(NodeHead& node, Time time) {
    step_ = {time, StepKind::kTick, node.id, 0, 0};
    rules_.visit(node.rule(), [&](const auto& rule) {
      this->template react<false>(rule, node, [&](auto memory, auto& out) { rule.tick(memory, out); });
    });
  }

  /// Returns whether that completed a step, which may take several arrivals.
  bool run_arrival() {
    if (!arrivals_.is_open()) {
      arrivals_.open();
      return false;
    }
    if (!kUsesShortcuts && outgrows_cache_ && arrivals_.has_reached_preview_end())
      scout_.visit_arrivals(arrivals_.preview(kBatch));
    const Arrival arrival = arrivals_.front();
    arrivals_.pop();
    step_ = {arrival.time, StepKind::kArrival, arrival.source(), arrival.emission(), 0};
    deliver(arrival);
    return !has_emitted() || !arrivals_.is_open() || !arrivals_.front().same_step(arrival);
  }

  /// Runs the open bucket up to the next alarm. What it sends is not queued meanwhile, so nothing can cut in.
  void run_arrivals(Time until) {
    const Arrival* arrival = arrivals_.run();
    for (Time last = std::min(until - 1, alarms_.next_time()); arrival->time <= last; ++arrival) {
      // It was fetched as the event was sent, but has left the nearest cache since.
      __builtin_prefetch(tables_.nodes.data() + arrival[ArrivalQueue::kPadding - 1].first);
      step_ = {arrival->time, StepKind::kArrival, arrival->source(), arrival->emission(), 0};
      deliver(*arrival);
      if (has_emitted() && !arrival[1].same_step(*arrival)) send_emitted();
      if (stirred_.empty()) continue;
      set_alarms();
      last = std::min(last, alarms_.next_time());
    }
    arrivals_.pop_up_to(arrival);
  }

  void stimulate(NodeHead& node, Port port, std::uint32_t place) override {
    step_ = {step_.time, StepKind::kStimulus, node.id, place, 0};
    receive(node, port);
    send_emitted();
    set_alarms();
    if constexpr (kUsesShortcuts) this->queue_sent();
  }
};

/// The rules must outlive the shards.
template <class Rules>
ShardFactory kernel_for(const Rules& rules) {
  return [&rules](ShardParts parts) -> std::unique_ptr<Shard> {
    const Passage passage = passage_of(parts.model);
    if (passage == Passage::kAnything)
      return std::make_unique<Kernel<Rules, Passage::kAnything>>(std::move(parts), rules);
    if (passage == Passage::kLatency)
      return std::make_unique<Kernel<Rules, Passage::kLatency>>(std::move(parts), rules);
    return std::make_unique<Kernel<Rules, Passage::kInstant>>(std::move(parts), rules);
  };
}

}  // namespace oscillon
