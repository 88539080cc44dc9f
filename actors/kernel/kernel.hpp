#pragma once

#include <algorithm>
#include <memory>
#include <utility>

#include "actors/kernel/scout.hpp"
#include "actors/kernel/shard.hpp"

namespace oscillon {

/// What can happen to an event on its way. The kernel is compiled for each, so that none pays for the next.
enum class Passage { kInstant, kLatency, kChance };

/// The inner loop of the virtual engine, compiled for one set of rules.
///
/// It runs steps in the model's order: by time, then arrivals before ticks, then by source and emission.
/// What a step emits goes first in, first out, before the next step. It departs from that order in two ways
/// that no node can tell:
///
/// 1. Tiles do not affect each other within a picosecond, so their simultaneous steps may interleave.
/// 2. A passive node only shows what it has heard when it ticks. An event that will arrive by that tick is
///    therefore handed over early, with no queueing, provided that it cannot change places with another from
///    its own source, and that it arrives within the cycle, at whose end the state must be the model's.
///
/// If any rule is Sleepy, ticks come from alarms instead of the schedule, and only busy nodes have one.
template <class Rules, Passage kPassage>
class Kernel final : public Shard {
 public:
  Kernel(ShardParts parts, const Rules& rules)
      : Shard(std::move(parts)), rules_(rules), scout_(rules, tables_) {}

  [[gnu::flatten]] void accept(std::span<const Packet> packets) override {
    for (std::size_t index = 0; index < packets.size(); ++index) {
      if (index % kBatch == 0 && outgrows_cache_) {
        scout_.visit_packets(packets.subspan(index, std::min(kBatch, packets.size() - index)));
      }
      const Packet packet = packets[index];
      const std::uint32_t age = static_cast<std::uint32_t>(step_.time) - packet.time;
      fan_out(packet, step_.time - age);
    }
  }

 private:
  static constexpr std::size_t kBatch = Scout<Rules>::kBatch;
  static_assert(kBatch <= TickSchedule::kLookahead);
  /// A longer list is queued as a run for each latency, so that memory does not grow with events times
  /// targets.
  static constexpr std::uint32_t kLongestEarlyList = 256;
  static constexpr Time kLost = -1;

  [[gnu::flatten]] void run_steps(Time until) override {
    if constexpr (Rules::kHasSleepers) {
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
      if (!emitted_.empty()) send_emitted();
    }
    ticks_.skip_to(tick);
  }

  void run_by_alarms(Time until) {
    while (true) {
      if (kPassage != Passage::kInstant && arrivals_.next_time() <= alarms_.next_time()) {
        if (arrivals_.next_time() >= until) break;
        if (!run_arrival()) continue;
      } else {
        if (alarms_.next_time() >= until) break;
        run_alarm();
      }
      if (!emitted_.empty()) send_emitted();
      if (!stirred_.empty()) set_alarms();
    }
  }

  void run_alarm() {
    if (!alarms_.is_open()) return alarms_.open();
    if (outgrows_cache_ && alarms_.has_reached_preview_end()) scout_.visit_alarms(alarms_.preview(kBatch));
    const Arrival alarm = alarms_.front();
    alarms_.pop();
    NodeHead& node = tables_.node_at(alarm.first);
    step_ = {alarm.time, StepKind::kTick, node.id, 0, 0};
    stirred_.append() = &node;
    if (alarm.count != 0) run_tick(node, alarm.time);
  }

  template <class R>
  static bool is_idle([[maybe_unused]] const R& rule, [[maybe_unused]] NodeHead& node) {
    if constexpr (Sleepy<R>) return rule.is_idle(typename R::Node(node.memory()));
    return false;
  }

  void stir(NodeHead& node) {
    ticks_.prefetch_clock(node.clock);
    node.clock |= NodeHead::kAwake;
    stirred_.append() = &node;
  }

  /// Waits for the end of the step, since its cascade often leaves a node nothing more to do.
  void set_alarms() {
    for (NodeHead* node : stirred_) {
      node->clock &= ~NodeHead::kAwake;
      rules_.visit(node->rule(), [&](const auto& rule) {
        if (!is_idle(rule, *node)) wake(*node);
      });
    }
    stirred_.clear();
  }

  void run_tick(NodeHead& node, Time time) {
    step_ = {time, StepKind::kTick, node.id, 0, 0};
    rules_.visit(node.rule(), [&](const auto& rule) {
      react<false>(rule, node, [&](auto memory, auto& out) { rule.tick(memory, out); });
    });
  }

  /// Returns whether that completed a step, which may take several arrivals.
  bool run_arrival() {
    if (!arrivals_.is_open()) {
      arrivals_.open();
      return false;
    }
    if (outgrows_cache_ && arrivals_.has_reached_preview_end())
      scout_.visit_arrivals(arrivals_.preview(kBatch));
    const Arrival arrival = arrivals_.front();
    arrivals_.pop();
    step_ = {arrival.time, StepKind::kArrival, arrival.source, arrival.emission, 0};
    deliver(arrival.first, arrival.count, arrival.code);
    return emitted_.empty() || !arrivals_.is_open() || !arrivals_.front().same_step(arrival);
  }

  void stimulate(NodeHead& node, Port port) override {
    step_ = {step_.time, StepKind::kStimulus, node.id, 0, 0};
    receive(node, port);
    send_emitted();
    set_alarms();
  }

  void deliver(std::uint32_t first, std::uint32_t count, Port code) {
    counts_.delivered += count;
    for (const ListEntry& entry : std::span(tables_.lists.data() + first, count)) {
      receive(tables_.node_at(entry.target.node), entry.target.port ^ code);
    }
  }

  void receive(NodeHead& node, Port port) {
    rules_.visit(node.rule(), [&]<class R>(const R& rule) {
      if constexpr (Passive<R>) {
        rule.absorb(typename R::Node(node.memory()), port);
      } else {
        react<!R::kCannotMultiply>(rule, node,
                                   [&](auto memory, auto& out) { rule.receive(memory, port, out); });
      }
      if (Sleepy<R> && !is_idle(rule, node) && (node.clock & NodeHead::kAwake) == 0) stir(node);
    });
  }

  template <class R, bool kBudgeted>
  struct Emitter {
    Kernel& kernel;
    const R& rule;
    NodeHead& node;

    void emit(Port port) {
      if (port != 0) kernel.template emit<kBudgeted>(node, port, rule.route(port));
    }
  };

  /// Lets a rule act on a node, and logs any change of its value.
  template <bool kBudgeted, class R>
  void react(const R& rule, NodeHead& node, const auto& action) {
    const typename R::Node memory(node.memory());
    Emitter<R, kBudgeted> out{*this, rule, node};
    if constexpr (Valued<R>) {
      const Value before = rule.value(memory);
      action(memory, out);
      if (rule.value(memory) != before) record(log_.changes, node, rule.value(memory));
    } else {
      action(memory, out);
    }
  }

  template <bool kBudgeted>
  void emit(NodeHead& node, Port port, Route route) {
    const Time now = step_.time;
    const std::uint32_t list = node.outlet(route.outlet);
    if (kBudgeted && !budget_.spend(router_.tree().tile_at(node.tile), tables_.lists[list].head.all_targets,
                                    now, node.id)) {
      return;
    }
    if constexpr (Rules::kHasSleepers) scout_.fetch_list(list);
    if (log_emissions_) record(log_.emissions, node, port);
    const bool path_is_clear = node.quiet_for(now) > router_.longest_flight();
    emitted_.append() = {static_cast<std::uint32_t>(now),
                         node.id,
                         node.emissions++,
                         list,
                         node.tile,
                         route.code,
                         path_is_clear};
    node.stamp_emission(now);
  }

  /// Sends what the present step has emitted, and what that causes in turn.
  void send_emitted() {
    std::size_t fetched = 0;
    // Deliveries may add to the vector, so neither an iterator nor a reference would last.
    for (std::size_t index = 0; index < emitted_.size(); ++index) {  // NOLINT(modernize-loop-convert)
      // Sleepers' cascades run deeper than the scout can see, so each generation's targets are fetched
      // together.
      if (Rules::kHasSleepers && index == fetched && outgrows_cache_) {
        for (; fetched < emitted_.size(); ++fetched) scout_.fetch_targets_of(emitted_[fetched].list);
      }
      const Packet& stored = emitted_[index];
      // Member by member, as it was just stored: a wider read would wait for the stores to retire.
      const Packet packet{stored.time, stored.source, stored.emission,     stored.list,
                          stored.tile, stored.code,   stored.path_is_clear};
      const ListEntry* list = &tables_.lists[packet.list];
      counts_.sent += list->head.all_targets;
      if (kPassage != Passage::kInstant && list->head.all_targets != list->head.local_targets)
        post(packet, list);
      fan_out(packet, step_.time);
    }
    counts_.emitted += emitted_.size();
    emitted_.clear();
  }

  /// Brings an event that was emitted at `time` to its targets on this worker, now or through the queue.
  void fan_out(const Packet& packet, Time time) {
    const ListHead head = tables_.lists[packet.list].head;
    const std::uint32_t first = packet.list + 1;
    const std::uint32_t last = first + head.local_targets;
    const bool may_be_early =
        kPassage == Passage::kInstant || (knows_next_ticks_ && head.local_targets <= kLongestEarlyList);
    if (Rules::kHasSleepers || head.passive_rule == ListHead::kMixed || !may_be_early)
      return fan_out_in_order(packet, time, first, last);
    rules_.visit(head.passive_rule, [&]<class R>(const R& rule) {
      if constexpr (Passive<R>) fan_out_early(rule, packet, time, first, last);
    });
  }

  template <Passive R>
  void fan_out_early(const R& rule, const Packet& packet, Time time, std::uint32_t first,
                     std::uint32_t last) {
    const bool keeps_order =
        packet.path_is_clear != 0 && (kPassage != Passage::kChance || router_.most_delay() == 0);
    const Router::Dice dice = dice_for(packet, time);
    // Flights up to this long end within the cycle.
    const Time room = cycle_end_ - 1 - time;
    const Time room_in_order = keeps_order ? room : 0;
    const ListEntry* entries = tables_.lists.data();
    Word* nodes = tables_.nodes.data();
    std::uint32_t delivered = last - first;
    for (std::uint32_t entry = first; entry < last; ++entry) {
      NodeHead& node = *reinterpret_cast<NodeHead*>(nodes + entries[entry].target.node);
      const Port port = entries[entry].target.port ^ Port { packet.code };
      if constexpr (kPassage != Passage::kInstant) {
        const Time flight = flight_to(node, packet, dice);
        if (kPassage == Passage::kChance && flight == kLost) {
          ++counts_.dropped;
          --delivered;
          continue;
        }
        const Time until_tick = static_cast<std::int32_t>(node.next_tick - packet.time);
        const bool must_wait = flight > until_tick || flight > (rule.is_counter(port) ? room : room_in_order);
        if (must_wait && flight != 0) [[unlikely]] {
          arrivals_.push({time + flight, packet.source, packet.emission, entry, 1, packet.code});
          --delivered;
          continue;
        }
      }
      rule.absorb(typename R::Node(node.memory()), port);
    }
    counts_.delivered += delivered;
  }

  void fan_out_in_order(const Packet& packet, Time time, std::uint32_t first, std::uint32_t last) {
    const Router::Dice dice = dice_for(packet, time);
    for (std::uint32_t entry = first; entry < last;) {
      const Time flight = flight_to(target_at(entry), packet, dice);
      const std::uint32_t count = run_length(packet, flight, entry, last);
      if (flight == kLost) {
        counts_.dropped += count;
      } else if (flight == 0) {
        deliver(entry, count, packet.code);
      } else {
        arrivals_.push({time + flight, packet.source, packet.emission, entry,
                        static_cast<std::uint16_t>(count), packet.code});
      }
      entry += count;
    }
  }

  /// How many targets from `first` on are sure to share one fate.
  std::uint32_t run_length(const Packet& packet, Time flight, std::uint32_t first, std::uint32_t last) {
    if constexpr (kPassage == Passage::kInstant) return last - first;
    if constexpr (kPassage == Passage::kChance) return 1;
    const std::uint32_t most = std::min(last - first, Arrival::kMaxCount);
    std::uint32_t count = 1;
    while (count < most && flight_to(target_at(first + count), packet, {}) == flight) ++count;
    return count;
  }

  NodeHead& target_at(std::uint32_t entry) { return tables_.node_at(tables_.lists[entry].target.node); }

  [[nodiscard]] Router::Dice dice_for(const Packet& packet, Time time) const {
    return kPassage == Passage::kChance ? router_.dice(time, packet.source, packet.emission) : Router::Dice{};
  }

  [[nodiscard]] Time flight_to(const NodeHead& node, const Packet& packet, Router::Dice dice) const {
    if constexpr (kPassage == Passage::kInstant) return 0;
    if constexpr (kPassage == Passage::kLatency) return router_.tree().latency(packet.tile, node.tile);
    return router_.flight(dice, packet.tile, node.tile, node.id).value_or(kLost);
  }

  const Rules& rules_;
  Scout<Rules> scout_;
  /// What the present step has emitted.
  Pile<Packet> emitted_;
  /// The nodes that the present step has woken, or whose alarm it is.
  Pile<NodeHead*> stirred_;
};

/// The rules must outlive the shards.
template <class Rules>
ShardFactory kernel_for(const Rules& rules) {
  return [&rules](ShardParts parts) -> std::unique_ptr<Shard> {
    const Router& router = parts.model.router;
    if (router.uses_chance())
      return std::make_unique<Kernel<Rules, Passage::kChance>>(std::move(parts), rules);
    if (router.longest_flight() > 0)
      return std::make_unique<Kernel<Rules, Passage::kLatency>>(std::move(parts), rules);
    return std::make_unique<Kernel<Rules, Passage::kInstant>>(std::move(parts), rules);
  };
}

}  // namespace oscillon
