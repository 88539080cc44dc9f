#pragma once

#include <algorithm>
#include <memory>
#include <type_traits>
#include <utility>

#include "actors/kernel/shard.hpp"

namespace oscillon {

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
template <class Rules, Passage kPassage>
class Kernel final : public Shard {
 public:
  Kernel(ShardParts parts, const Rules& rules) : Shard(std::move(parts)), rules_(rules) {}

  void accept(std::span<const Packet> packets) override {
    const auto ahead = [&](std::size_t index) { return packets[std::min(index, packets.size() - 1)].list; };
    for (std::size_t index = 0; index < packets.size(); ++index) {
      __builtin_prefetch(&tables_.list_starts[ahead(index + 24)]);
      prefetch_list(tables_.list_starts[ahead(index + 16)]);
      Packet packet = packets[index];
      packet.list = tables_.list_starts[packet.list];
      const std::uint32_t age = static_cast<std::uint32_t>(step_.time) - packet.time;
      fan_out(packet, step_.time - age);
    }
  }

 private:
  /// A longer list is queued as a run for each tile, so that memory does not grow with events times targets.
  static constexpr std::uint32_t kLongestEarlyList = 256;
  /// Marks NodeHead::recent_list after a silent tick.
  static constexpr std::uint32_t kStale = 1U << 31;

  void run_steps(Time until) override {
    const Time span_start = ticks_.span_start();
    const TickSchedule::Tick* tick = ticks_.next();
    while (true) {
      const Time tick_time = span_start + tick->offset;
      if (kPassage != Passage::kInstant && arrivals_.next_time() <= tick_time) {
        if (arrivals_.next_time() >= until) break;
        run_arrival();
      } else {
        if (tick_time >= until) break;
        prefetch_ticks(tick);
        run_tick(head_at(tick->handle), tick_time);
        ++tick;
      }
    }
    ticks_.skip_to(tick);
  }

  /// Each stage reads what the one before it fetched.
  [[gnu::always_inline]] void prefetch_ticks(const TickSchedule::Tick* tick) {
    const Word* far = &tables_.nodes[tick[24].handle];
    __builtin_prefetch(far);
    __builtin_prefetch(far + 11);
    const NodeHead& near = head_at(tick[12].handle);
    __builtin_prefetch(memory_at(near.memory));
    prefetch_list(near.recent_list & ~kStale);
  }

  [[gnu::always_inline]] void prefetch_list(std::uint32_t list) {
    __builtin_prefetch(&tables_.lists[list]);
    __builtin_prefetch(&tables_.lists[list + 8]);
  }

  [[gnu::always_inline]] void run_tick(NodeHead& node, Time time) {
    step_ = {time, StepKind::kTick, node.id, 0, 0};
    node.recent_list = (node.recent_list & kStale) != 0 ? 0 : node.recent_list | kStale;
    rules_.visit(node.rule(), [&]<class R>(const R& rule) {
      if constexpr (Passive<R> && kPassage != Passage::kInstant) {
        memory_at(node.memory)[kNextTick] = static_cast<Word>(time) + node.least_gap;
      }
      react<false>(rule, node, [&](auto memory, auto& out) { rule.tick(memory, out); });
    });
    if (!emitted_.empty()) send_emitted();
  }

  [[gnu::always_inline]] void run_arrival() {
    if (!arrivals_.is_open()) [[unlikely]] {
      arrivals_.open();
      return;
    }
    __builtin_prefetch(&tables_.lists[arrivals_.upcoming(16).first]);
    __builtin_prefetch(memory_at(tables_.lists[arrivals_.upcoming(8).first].target.memory));
    const Arrival arrival = arrivals_.front();
    arrivals_.pop();
    step_ = {arrival.time, StepKind::kArrival, arrival.source, arrival.emission, 0};
    deliver(&tables_.lists[arrival.first], arrival.count, arrival.code);
    if (!emitted_.empty() && !(arrivals_.is_open() && arrivals_.front().same_step(arrival))) send_emitted();
  }

  void stimulate(NodeHead& node, Port port) override {
    step_ = {step_.time, StepKind::kStimulus, node.id, 0, 0};
    receive(node.rule(), memory_at(node.memory), port);
    send_emitted();
  }

  [[gnu::always_inline]] void deliver(const ListEntry* entries, std::uint32_t count, Port code) {
    counts_.delivered += count;
    for (const ListEntry& entry : std::span(entries, count)) {
      receive(entry.target.rule, memory_at(entry.target.memory), entry.target.port ^ code);
    }
  }

  [[gnu::always_inline]] void receive(unsigned rule_index, Word* memory, Port port) {
    rules_.visit(rule_index, [&]<class R>(const R& rule) {
      if constexpr (Passive<R>) {
        rule.absorb(typename R::Node(memory), port);
      } else {
        react<!R::kCannotMultiply>(rule, head_at(memory[kHead]),
                                   [&](auto own_memory, auto& out) { rule.receive(own_memory, port, out); });
      }
    });
  }

  template <class R, bool kBudgeted>
  struct Emitter {
    Kernel& kernel;
    const R& rule;
    NodeHead& node;

    [[gnu::always_inline]] void emit(Port port) {
      if (port != 0) kernel.template emit<kBudgeted>(node, port, rule.route(port));
    }
  };

  /// Lets a rule act on a node, and logs any change of its value.
  template <bool kBudgeted, class R>
  [[gnu::always_inline]] void react(const R& rule, NodeHead& node, const auto& action) {
    const typename R::Node memory(memory_at(node.memory));
    Emitter<R, kBudgeted> out{*this, rule, node};
    if constexpr (Valued<R>) {
      const Value before = rule.value(memory);
      action(memory, out);
      if (rule.value(memory) != before)
        record(log_.changes, node.id, tile_of(node.memory), rule.value(memory));
    } else {
      action(memory, out);
    }
  }

  template <bool kBudgeted>
  [[gnu::always_inline]] void emit(NodeHead& node, Port port, Route route) {
    const Time now = step_.time;
    const std::uint32_t list = node.outlet(route.outlet);
    const TileAddress tile = tile_of(node.memory);
    if (kBudgeted &&
        !budget_.spend(router_.tree().tile_at(tile), tables_.lists[list].head.all_targets, now, node.id)) {
      return;
    }
    if (log_emissions_) record(log_.emissions, node.id, tile, port);
    const bool path_is_clear = node.quiet_for(now) > router_.longest_flight();
    emitted_.push_back(
        {static_cast<std::uint32_t>(now), node.id, node.emissions++, list, tile, route.code, path_is_clear});
    node.stamp_emission(now);
    node.recent_list = list;
  }

  [[gnu::always_inline]] TileAddress tile_of(std::uint32_t memory) {
    return kPassage == Passage::kInstant ? 0 : memory_at(memory)[kTileAddress];
  }

  /// Sends what the present step has emitted, and what that causes in turn.
  void send_emitted() {
    // Deliveries may add to the vector, so neither an iterator nor a reference would last.
    for (std::size_t index = 0; index < emitted_.size(); ++index) {  // NOLINT(modernize-loop-convert)
      const Packet packet = emitted_[index];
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
  [[gnu::always_inline]] void fan_out(const Packet& packet, Time time) {
    const ListHead head = tables_.lists[packet.list].head;
    const std::uint32_t first = packet.list + 1;
    const std::uint32_t last = first + head.local_targets;
    if (head.passive_rule == ListHead::kMixed) return fan_out_in_order(packet, time, first, last);
    rules_.visit(head.passive_rule, [&]<class R>(const R& rule) {
      if constexpr (Passive<R>) fan_out_early(rule, packet, time, first, last);
    });
  }

  template <Passive R>
  [[gnu::always_inline]] void fan_out_early(const R& rule, const Packet& packet, Time time,
                                            std::uint32_t first, std::uint32_t last) {
    const Time now = step_.time;
    if constexpr (kPassage != Passage::kInstant) {
      if (!knows_next_ticks_ || last - first > kLongestEarlyList)
        return fan_out_in_order(packet, time, first, last);
    }
    const bool keeps_order =
        packet.path_is_clear != 0 && (kPassage != Passage::kChance || router_.most_delay() == 0);
    const Router::Dice dice = dice_for(packet, time);
    const Time cycle_end = cycle_end_;
    const ListEntry* entries = tables_.lists.data();
    Word* memories = tables_.memories.data();
    std::uint32_t delivered = last - first;
    for (std::uint32_t entry = first; entry < last; ++entry) {
      Word* memory = memories + entries[entry].target.memory;
      const Port port = entries[entry].target.port ^ Port { packet.code };
      if constexpr (kPassage != Passage::kInstant) {
        const Time flight = flight_to(memory, packet, dice);
        if (kPassage == Passage::kChance && flight == kLost) {
          ++counts_.dropped;
          --delivered;
          continue;
        }
        const Time arrival = time + flight;
        const Time next_tick = now + static_cast<std::int32_t>(memory[kNextTick] - static_cast<Word>(now));
        const bool early =
            arrival <= next_tick && arrival < cycle_end && (keeps_order || rule.is_counter(port));
        if (!early && flight != 0) [[unlikely]] {
          arrivals_.push({arrival, packet.source, packet.emission, entry, 1, packet.code});
          --delivered;
          continue;
        }
      }
      rule.absorb(typename R::Node(memory), port);
    }
    counts_.delivered += delivered;
  }

  void fan_out_in_order(const Packet& packet, Time time, std::uint32_t first, std::uint32_t last) {
    const Router::Dice dice = dice_for(packet, time);
    for (std::uint32_t entry = first; entry < last;) {
      const std::uint32_t count = run_length(entry, last);
      const Time flight = flight_to(memory_at(tables_.lists[entry].target.memory), packet, dice);
      if (flight == kLost) {
        counts_.dropped += count;
      } else if (flight == 0) {
        deliver(&tables_.lists[entry], count, packet.code);
      } else {
        arrivals_.push({time + flight, packet.source, packet.emission, entry,
                        static_cast<std::uint16_t>(count), packet.code});
      }
      entry += count;
    }
  }

  /// How many targets from `first` on are sure to share one fate.
  std::uint32_t run_length(std::uint32_t first, std::uint32_t last) {
    if constexpr (kPassage == Passage::kInstant) return last - first;
    if constexpr (kPassage == Passage::kChance) return 1;
    const TileAddress tile = tile_of(tables_.lists[first].target.memory);
    const std::uint32_t most = std::min(last - first, Arrival::kMaxCount);
    std::uint32_t count = 1;
    while (count < most && tile_of(tables_.lists[first + count].target.memory) == tile) ++count;
    return count;
  }

  [[gnu::always_inline]] Router::Dice dice_for(const Packet& packet, Time time) const {
    return kPassage == Passage::kChance ? router_.dice(time, packet.source, packet.emission) : Router::Dice{};
  }

  static constexpr Time kLost = -1;

  [[gnu::always_inline]] Time flight_to(const Word* memory, const Packet& packet, Router::Dice dice) const {
    if constexpr (kPassage == Passage::kInstant) return 0;
    if constexpr (kPassage == Passage::kLatency)
      return router_.tree().latency(packet.tile, memory[kTileAddress]);
    return router_.flight(dice, packet.tile, memory[kTileAddress], memory[kNodeId]).value_or(kLost);
  }

  const Rules& rules_;
  /// What the present step has emitted.
  std::vector<Packet> emitted_;
};

/// The rules must outlive the shards.
template <class Rules>
ShardFactory kernel_for(const Rules& rules) {
  return [&rules](ShardParts parts) -> std::unique_ptr<Shard> {
    switch (passage_of(parts.model.router)) {
      case Passage::kInstant:
        return std::make_unique<Kernel<Rules, Passage::kInstant>>(std::move(parts), rules);
      case Passage::kLatency:
        return std::make_unique<Kernel<Rules, Passage::kLatency>>(std::move(parts), rules);
      default:
        return std::make_unique<Kernel<Rules, Passage::kChance>>(std::move(parts), rules);
    }
  };
}

}  // namespace oscillon
