#pragma once

#include <algorithm>

#include "actors/virtual/kernel/dispatcher.hpp"
#include "actors/virtual/kernel/early_log.hpp"
#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {

/// The half of the kernel that works within a step: it takes what nodes emit to its targets, first in, first
/// out.
///
/// A passive node only shows what it has heard when it ticks. An event that will arrive by that tick is
/// therefore handed over early, with no queueing, provided that it arrives within the cycle, at whose end the
/// state must be the model's, and that it stays in order with the others from its own source.
template <class Rules, Passage kPassage>
class Courier : public Dispatcher<Rules, Courier<Rules, kPassage>> {
  using Base = Dispatcher<Rules, Courier>;

 public:
  using Base::Base;

  template <bool kBudgeted>
  void emit(NodeHead& node, Port port, Route route) {
    const Time now = step_.time;
    Word& outlet = node.outlet(route.outlet, 1);
    const std::uint32_t list = kPassage == Passage::kInstant ? outlet : outlet & tables_.list_mask;
    const auto count_targets = [&] { return std::uint32_t{tables_.lists[list].head.all_targets}; };
    if (!this->template admit<kBudgeted>(node, port, count_targets)) return;
    if constexpr (Rules::kHasSleepers) scout_.fetch_list(list);
    bool meets_loss = false;
    if (kPassage == Passage::kAnything && gateway_) {
      meets_loss = this->hand_to_fabric(node, outlet, port, route.code);
    } else if constexpr (kPassage != Passage::kInstant) {
      this->count_at(node, outlet);
    }
    const bool path_is_clear = node.quiet_for(now) > flights_.longest_flight();
    emitted_.append() = {static_cast<std::uint32_t>(now),
                         node.id,
                         node.emissions++,
                         list,
                         node.tile,
                         route.code,
                         path_is_clear,
                         meets_loss};
    node.stamp_emission(now);
  }

 protected:
  using Base::arrivals_, Base::counts_, Base::cycle_end_, Base::gateway_, Base::knows_next_ticks_;
  using Base::outgrows_cache_, Base::flights_, Base::routers_, Base::rules_, Base::scout_, Base::step_,
      Base::tables_;

  /// A longer list is queued in runs of targets that arrive together, which take far less memory than those
  /// of its events that could not be delivered early. A random delay leaves no such runs.
  static constexpr std::uint32_t kLongestEarlyList = 256;
  /// Events that arrive together go by emission number, so those past its wrap overtake those before it. None
  /// from here on is delivered ahead of its turn. The margin is more than a node emits in one picosecond.
  static constexpr std::uint32_t kNearTheWrap = 0 - (1U << 26);
  static constexpr Time kLost = -1;

  void deliver(const Arrival& arrival) { deliver(arrival.first, arrival.count(), arrival.code()); }

  void deliver(std::uint32_t first, std::uint32_t count, Port code) {
    counts_.delivered += count;
    for (const ListEntry& entry : std::span(tables_.lists.data() + first, count)) {
      this->receive(tables_.node_at(entry.target.node), entry.target.port ^ code);
    }
  }

  [[nodiscard]] bool has_emitted() const { return !emitted_.empty(); }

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
      const Packet packet{stored.time, stored.source, stored.emission,      stored.list,
                          stored.tile, stored.code,   stored.path_is_clear, stored.meets_loss};
      const ListEntry* list = &tables_.lists[packet.list];
      counts_.sent += list->head.all_targets;
      if (kPassage == Passage::kAnything && routers_ != nullptr) {
        const auto [first, last] = this->targets_on_own_tile(packet);
        fan_out_in_order(packet, step_.time, first, last);
        continue;
      }
      if (kPassage != Passage::kInstant && list->head.all_targets != list->head.local_targets)
        this->post(packet, list);
      fan_out(packet, step_.time);
    }
    counts_.emitted += emitted_.size();
    emitted_.clear();
  }

  /// Brings an event that was emitted at `time` to its targets on this worker, now or through the queue.
  void fan_out(const Packet& packet, Time time) {
    if (kPassage == Passage::kAnything && packet.path_is_clear == 0) requeue_early_events_of(packet.source);
    const ListHead head = tables_.lists[packet.list].head;
    const std::uint32_t first = packet.list + 1;
    const std::uint32_t last = first + head.local_targets;
    const bool is_queued_in_runs = head.local_targets > kLongestEarlyList && !has_random_delay();
    const bool may_be_early = kPassage == Passage::kInstant || (knows_next_ticks_ && !is_queued_in_runs);
    if (Rules::kHasSleepers || head.passive_rule == ListHead::kMixed || !may_be_early)
      return fan_out_in_order(packet, time, first, last);
    rules_.visit(head.passive_rule, [&]<class R>(const R& rule) {
      if constexpr (Passive<R>) fan_out_early(rule, packet, time, first, last);
    });
  }

  template <Passive R>
  void fan_out_early(const R& rule, const Packet& packet, Time time, std::uint32_t first,
                     std::uint32_t last) {
    // Under a random delay, the source's next event may overtake this one, which must then be heard again.
    const bool may_be_overtaken = has_random_delay();
    if (may_be_overtaken) early_log_.forget_before(step_.time - flights_.longest_flight());
    const bool keeps_order = packet.path_is_clear != 0 && packet.emission < kNearTheWrap &&
                             (!may_be_overtaken || (R::kMayHearTwice && early_log_.has_room()));
    bool only_counters = true;
    const Flights::Dice dice = dice_for(packet, time);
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
        if (kPassage == Passage::kAnything && flight == kLost) {
          ++counts_.dropped;
          --delivered;
          continue;
        }
        only_counters = only_counters && rule.is_counter(port);
        const Time until_tick = static_cast<std::int32_t>(node.next_tick - packet.time);
        const bool must_wait = flight > until_tick || flight > (rule.is_counter(port) ? room : room_in_order);
        if (must_wait && flight != 0) [[unlikely]] {
          arrivals_.push(
              Arrival::at_run(time + flight, packet.source, packet.emission, entry, 1, packet.code));
          --delivered;
          continue;
        }
      }
      rule.absorb(typename R::Node(node.memory()), port);
    }
    counts_.delivered += delivered;
    if (may_be_overtaken && keeps_order && !only_counters) early_log_.add(packet, time);
  }

  /// Queues a source's early events for their true times after all, so that they can follow a later one.
  /// Those among them that were queued in the first place are then heard twice in a row.
  [[gnu::noinline]] void requeue_early_events_of(NodeId source) {
    while (const std::optional<EarlyLog::Entry> logged = early_log_.take(source)) {
      const auto& [packet, time] = *logged;
      const Flights::Dice dice = dice_for(packet, time);
      const ListHead head = tables_.lists[packet.list].head;
      for (std::uint32_t entry = packet.list + 1; entry <= packet.list + head.local_targets; ++entry) {
        const Time flight = flight_to(target_at(entry), packet, dice);
        const Step step{time + flight, StepKind::kArrival, source, packet.emission, 0};
        bool is_counter = false;
        rules_.visit(head.passive_rule, [&](const auto& rule) {
          is_counter = rule.is_counter(tables_.lists[entry].target.port ^ Port{packet.code});
        });
        if (flight <= 0 || step <= step_ || step.time >= cycle_end_ || is_counter) continue;
        arrivals_.push(Arrival::at_run(step.time, source, packet.emission, entry, 1, packet.code));
        --counts_.delivered;
      }
    }
  }

  void fan_out_in_order(const Packet& packet, Time time, std::uint32_t first, std::uint32_t last) {
    const Flights::Dice dice = dice_for(packet, time);
    for (std::uint32_t entry = first; entry < last;) {
      const Time flight = flight_to(target_at(entry), packet, dice);
      const std::uint32_t count = run_length(packet, dice, flight, entry, last);
      if (flight == kLost) {
        counts_.dropped += count;
      } else if (flight == 0) {
        deliver(entry, count, packet.code);
      } else {
        arrivals_.push(
            Arrival::at_run(time + flight, packet.source, packet.emission, entry, count, packet.code));
      }
      entry += count;
    }
  }

  /// How many targets from `first` on share its fate.
  std::uint32_t run_length(const Packet& packet, Flights::Dice dice, Time flight, std::uint32_t first,
                           std::uint32_t last) {
    if constexpr (kPassage == Passage::kInstant) return last - first;
    if (has_random_delay()) return 1;
    const std::uint32_t most = std::min(last - first, Arrival::kMaxCount);
    std::uint32_t count = 1;
    while (count < most && flight_to(target_at(first + count), packet, dice) == flight) ++count;
    return count;
  }

  [[nodiscard]] bool has_random_delay() const {
    return kPassage == Passage::kAnything && flights_.most_delay() > 0;
  }

  NodeHead& target_at(std::uint32_t entry) { return tables_.node_at(tables_.lists[entry].target.node); }

  [[nodiscard]] Flights::Dice dice_for(const Packet& packet, Time time) const {
    if (kPassage != Passage::kAnything || !(flights_.has_noise() || packet.meets_loss != 0)) return {};
    const Flights::Dice dice = flights_.dice(time, packet.source, packet.emission);
    return {dice.for_targets, packet.meets_loss != 0 ? dice.for_links : 0};
  }

  [[nodiscard]] Time flight_to(const NodeHead& node, const Packet& packet, Flights::Dice dice) const {
    if constexpr (kPassage == Passage::kInstant) return 0;
    if constexpr (kPassage == Passage::kLatency)
      return flights_.distances().latency_in_tree(packet.tile, node.tile);
    if (packet.meets_loss == 0 && !flights_.has_noise())
      return flights_.distances().latency(packet.tile, node.tile);
    return flights_.flight(dice, packet.tile, node.tile, node.id).value_or(kLost);
  }

  /// What the present step has emitted.
  Pile<Packet> emitted_;
  EarlyLog early_log_;
};

}  // namespace oscillon
