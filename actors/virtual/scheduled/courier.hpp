#pragma once

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/journey.hpp"
#include "actors/virtual/kernel/reaction.hpp"
#include "actors/virtual/scheduled/arrival.hpp"
#include "actors/virtual/scheduled/backlog.hpp"

namespace oscillon {

/// Takes what nodes emit to its targets, first in, first out, with as little work as their promises allow:
/// into the Backlog, early, or else in order through the queue.
///
/// A passive node only shows what it has heard when it ticks. An event that will arrive by that tick is
/// therefore handed over early, with no queueing, provided that it arrives within the cycle, at whose end the
/// state must be the model's, and that it stays in order with the others from its own source.
template <class Rules, Passage kPassage>
class Courier {
 public:
  /// All of these must outlive it.
  Courier(ShardState& state, const Rules& rules, const Pacing& pacing, Backlog& backlog, ArrivalQueue& queue)
      : state_(state), rules_(rules), pacing_(pacing), backlog_(backlog), queue_(queue) {}

  template <Occasion kOccasion>
  void emit(NodeHead& node, Port port, Route route) {
    const Step& step = state_.step;
    Word& outlet = node.outlet(route.outlet);
    const std::uint32_t list = kPassage == Passage::kInstant ? outlet : outlet & state_.tables.list_mask;
    const auto count_targets = [&] { return state_.tables.lists.head(list).all_targets; };
    if (!state_.admit<kOccasion == Occasion::kBudgetedInput>(node, port, count_targets)) return;
    bool meets_loss = false;
    if (kPassage == Passage::kAnything && state_.gateway) {
      meets_loss = state_.hand_to_fabric(node, outlet, port, route.code);
    } else if constexpr (kPassage != Passage::kInstant) {
      state_.count_at(node, outlet);
    }
    const auto time = static_cast<std::uint32_t>(step.time);
    const std::uint32_t emission = node.emissions++;
    if (Rules::kHasForgetful && kOccasion == Occasion::kTick && backlog_.takes(list, route.code))
      return backlog_.send_tally(list, {time, node.id, emission, node.tile}, meets_loss);

    Pace& pace = node.notes<Pace>();
    const bool path_is_clear = kPassage == Passage::kInstant || pacing_.note_emission(node, step.time);
    const bool is_repeat = pace.last_port == port;
    if (kOccasion == Occasion::kTick && is_repeat && is_only_counted(pace, list, emission)) return;
    if constexpr (kOccasion == Occasion::kTick) surprises_ += is_repeat && outlook_ != 0 ? 0 : 1;
    pace.set_last_port(port);
    pace.outlook = outlook_ = Pace::kIsBusy;
    const auto flags = static_cast<std::uint16_t>((meets_loss ? Packet::kMeetsLoss : 0) |
                                                  (path_is_clear ? Packet::kPathIsClear : 0) |
                                                  (is_repeat ? Packet::kIsRepeat : 0));
    emitted_.append() = {time, node.id, emission, list, node.tile, route.code, flags};
  }

  /// A tick that emits nothing but tallies leaves its node no outlook.
  void begin_tick(NodeHead& node) { outlook_ = std::exchange(node.notes<Pace>().outlook, 0); }

  [[nodiscard]] bool has_emitted() const { return !emitted_.empty(); }
  /// How often since the last call a tick has sent something that its node's last one did not.
  std::size_t take_surprises() { return std::exchange(surprises_, 0); }

  /// Sends what the present step has emitted, and what that causes in turn.
  void send_emitted() {
    // Deliveries may add to the pile, so neither an iterator nor a reference would last.
    for (std::size_t index = 0; index < emitted_.size(); ++index) {  // NOLINT(modernize-loop-convert)
      const Packet& stored = emitted_[index];
      // Member by member, as it was just stored: a wider read would wait for the stores to retire.
      send(
          {stored.time, stored.source, stored.emission, stored.list, stored.tile, stored.code, stored.flags});
    }
    state_.counts.emitted += emitted_.size();
    emitted_.clear();
  }

  /// Brings another worker's event to its targets on this one.
  void take(const Packet& packet) {
    if (Rules::kHasForgetful && packet.has(Packet::kIsTally) && backlog_.takes(packet.list, 0))
      return backlog_.add_tally(packet);
    fan_out(packet, whole_time(packet.time, state_.step.time), false);
  }

  void deliver(TargetRun targets, Port code) {
    state_.counts.delivered += targets.count;
    state_.tables.lists.for_each(targets, [&](LocalTarget target, std::uint32_t /*entry*/) {
      receive(state_.tables.node_at(target.node), target.port ^ code);
    });
  }
  void receive(NodeHead& node, Port port) {
    rules_.visit(node.rule, [&]<class R>(const R& rule) {
      react_to_input(state_, *this, rule, node, port);
      note_news(rule, node);
    });
  }

  /// For an arrival of the coming window, after all earlier ones from its source.
  void deliver_early_or_queue(const Arrival& arrival) {
    state_.tables.lists.for_each(arrival.targets(), [&](LocalTarget target, std::uint32_t entry) {
      NodeHead& node = state_.tables.node_at(target.node);
      rules_.visit(node.rule, [&]<class R>(const R& rule) {
        if constexpr (Passive<R>) {
          if (Pacing::until_tick(node, static_cast<std::uint32_t>(arrival.time)) >= 0) {
            ++state_.counts.delivered;
            return rule.absorb(typename R::Node(node.memory()), target.port ^ arrival.code);
          }
        }
        queue_.push(arrival.at_entry(entry));
      });
    });
  }

 private:
  /// A longer list is queued in runs of targets that arrive together, which take far less memory than those
  /// of its events that could not be delivered early. A random delay leaves no such runs.
  static constexpr std::uint32_t kLongestEarlyList = 256;

  /// Without chance, what holds for a list's latches here holds for those elsewhere. So a repeat that will
  /// have arrived by the end of the cycle need go nowhere.
  bool is_only_counted(Pace& pace, std::uint32_t list, std::uint32_t emission) {
    if (meets_chance() || emission >= kNearTheWrap || !backlog_.ends_within_cycle(state_.step.time))
      return false;
    std::uint32_t targets = outlook_ % Pace::kIsBusy;
    if (targets == 0) [[unlikely]] {
      const ListHead head = state_.tables.lists.head(list);
      if (!head.is_latch || !head.is_held || has_emitted()) return false;
      targets = head.all_targets;
    }
    pace.outlook = static_cast<std::uint8_t>(std::min<std::uint32_t>(targets, Pace::kIsBusy));
    ++state_.counts.emitted;
    state_.counts.sent += targets;
    state_.counts.delivered += targets;
    return true;
  }

  void send(const Packet& packet) {
    const ListHead head = state_.tables.lists.head(packet.list);
    state_.counts.sent += head.all_targets;
    if (kPassage == Passage::kAnything && state_.routers != nullptr)
      return fan_out_in_order(packet, state_.step.time, state_.targets_on_own_tile(packet.list, packet.tile));
    if (kPassage != Passage::kInstant && head.leads_elsewhere()) state_.post(packet);
    fan_out(packet, state_.step.time, head.is_instant);
  }

  /// Brings an event that was emitted at `time` to its targets on this worker.
  void fan_out(const Packet& packet, Time time, bool is_instant) {
    if (has_random_delay() && !packet.has(Packet::kPathIsClear)) requeue_early_events_of(packet.source);
    const ListHead head = state_.tables.lists.head(packet.list);
    if (is_idle_repeat(packet, head)) return backlog_.add_repeat(packet, time);
    const std::uint64_t dropped_before = state_.counts.dropped;
    reach_targets(packet, time, head, is_instant);
    if (!head.is_latch || (head.is_held && packet.has(Packet::kIsRepeat))) return;
    state_.tables.lists.set_held(packet.list,
                                 packet.has(Packet::kPathIsClear) && state_.counts.dropped == dropped_before);
  }

  [[nodiscard]] bool is_idle_repeat(const Packet& packet, ListHead head) const {
    if (!head.is_latch || !head.is_held || packet.emission >= kNearTheWrap) return false;
    if (!packet.has(Packet::kIsRepeat)) return false;
    // If it is overtaken it matters after all, and is then queued as an early event would be.
    return !has_random_delay() || packet.has(Packet::kPathIsClear);
  }

  void reach_targets(const Packet& packet, Time time, ListHead head, bool is_instant) {
    const TargetRun targets = state_.tables.lists.targets(packet.list);
    const bool is_queued_in_runs = targets.count > kLongestEarlyList && !has_random_delay();
    is_instant = is_instant || kPassage == Passage::kInstant;
    const bool may_be_early = is_instant || (pacing_.knows_ticks() && !is_queued_in_runs);
    if (head.passive_rule == ListHead::kMixed || !may_be_early)
      return fan_out_in_order(packet, time, targets);
    rules_.visit(head.passive_rule, [&]<class R>(const R& rule) {
      if constexpr (Passive<R>) {
        if (is_instant) return absorb_at_once(rule, targets, packet.code);
        fan_out_early(rule, packet, time, targets);
      }
    });
  }

  /// Reads no heads, which in a wide node lie in another cache line than most cells.
  template <Passive R>
  void absorb_at_once(const R& rule, TargetRun targets, Port code) {
    state_.counts.delivered += targets.count;
    Word* nodes = state_.tables.nodes.data();
    state_.tables.lists.for_each(targets, [&](LocalTarget target, std::uint32_t /*entry*/) {
      NodeHead& node = *reinterpret_cast<NodeHead*>(nodes + target.node);
      rule.absorb(typename R::Node(node.memory()), target.port ^ code);
      note_news(rule, node);
    });
  }

  template <Passive R>
  void fan_out_early(const R& rule, const Packet& packet, Time time, TargetRun targets) {
    // Under a random delay, the source's next event may overtake this one, which must then be heard again.
    const bool keeps_order = packet.has(Packet::kPathIsClear) && packet.emission < kNearTheWrap &&
                             (!has_random_delay() || R::kMayHearTwice);
    bool only_counters = true;
    const Journey<kPassage> journey(state_.flights, packet, time);
    // Flights up to this long end within the cycle.
    const Time room = state_.cycle_end - 1 - time;
    const Time room_in_order = keeps_order ? room : 0;
    Word* nodes = state_.tables.nodes.data();
    std::uint32_t delivered = targets.count;
    state_.tables.lists.for_each(targets, [&](LocalTarget target, std::uint32_t entry) {
      NodeHead& node = *reinterpret_cast<NodeHead*>(nodes + target.node);
      const Port port = target.port ^ packet.code;
      const Time flight = journey.to(node);
      if (kPassage == Passage::kAnything && flight == kLost) {
        ++state_.counts.dropped;
        --delivered;
        return;
      }
      only_counters = only_counters && rule.is_counter(port);
      const Time most =
          std::min(Pacing::until_tick(node, packet.time), rule.is_counter(port) ? room : room_in_order);
      if (flight > most && flight != 0) [[unlikely]] {
        queue_.push(Arrival::at(time + flight, packet.source, packet.emission, {entry, 1}, packet.code));
        --delivered;
        return;
      }
      rule.absorb(typename R::Node(node.memory()), port);
      note_news(rule, node);
    });
    state_.counts.delivered += delivered;
    if (has_random_delay() && keeps_order && !only_counters) backlog_.early_log().add(packet, time, false);
  }

  /// Queues a source's early events for their true times after all, so that they can follow a later one.
  /// Those among them that were queued in the first place are then heard twice in a row.
  [[gnu::noinline]] void requeue_early_events_of(NodeId source) {
    backlog_.early_log().take(
        source, [&](const EarlyLog::Entry& early) { requeue(early.packet, early.time, early.is_skipped); });
  }

  void requeue(const Packet& packet, Time time, bool is_skipped) {
    if (time + state_.flights.longest_flight() < state_.step.time) return;
    const Journey<kPassage> journey(state_.flights, packet, time);
    const ListTable& lists = state_.tables.lists;
    lists.for_each(lists.targets(packet.list), [&](LocalTarget target, std::uint32_t entry) {
      const NodeHead& node = state_.tables.node_at(target.node);
      const Time flight = journey.to(node);
      const Step step{time + flight, StepKind::kArrival, packet.source, packet.emission, 0};
      // Unless it was skipped, what arrives after the cycle's end is in the queue already.
      if (flight <= 0 || step <= state_.step || (!is_skipped && step.time >= state_.cycle_end)) return;
      rules_.visit(node.rule, [&](const auto& rule) {
        if (!is_skipped && rule.is_counter(target.port ^ packet.code)) return;
        queue_.push(Arrival::at(step.time, packet.source, packet.emission, {entry, 1}, packet.code));
        --state_.counts.delivered;
      });
    });
  }

  void fan_out_in_order(const Packet& packet, Time time, TargetRun targets) {
    const ListTable& lists = state_.tables.lists;
    const Journey<kPassage> journey(state_.flights, packet, time);
    const auto flight_to = [&](std::uint32_t index) {
      return journey.to(state_.tables.node_at(lists.target(lists.entry_at(targets, index)).node));
    };
    for (Time next = targets.count > 0 ? flight_to(0) : 0; targets.count > 0;) {
      const Time flight = next;
      const std::uint32_t most = has_random_delay() ? 1 : Arrival::kMaxCount;
      TargetRun alike{targets.first, 1};
      for (; alike.count < targets.count; ++alike.count) {
        next = flight_to(alike.count);
        if (next != flight || alike.count == most) break;
      }
      if (flight == kLost) {
        state_.counts.dropped += alike.count;
      } else if (flight == 0) {
        deliver(alike, packet.code);
      } else {
        queue_.push(Arrival::at(time + flight, packet.source, packet.emission, alike, packet.code));
      }
      targets = {lists.entry_at(targets, alike.count), targets.count - alike.count};
    }
  }

  template <class R>
  static void note_news(const R& /*rule*/, [[maybe_unused]] NodeHead& node) {
    if constexpr (Forgetful<R>) node.notes<Pace>().outlook = Pace::kIsBusy;
  }

  [[nodiscard]] bool has_random_delay() const {
    return kPassage == Passage::kAnything && state_.flights.most_delay() > 0;
  }
  [[nodiscard]] bool meets_chance() const {
    return kPassage == Passage::kAnything && state_.flights.uses_chance();
  }

  ShardState& state_;
  const Rules& rules_;
  const Pacing& pacing_;
  Backlog& backlog_;
  ArrivalQueue& queue_;
  Pile<Packet> emitted_;
  /// That of the node that ticks, until it emits anything that has to be sent.
  std::uint8_t outlook_ = 0;
  std::size_t surprises_ = 0;
};

}  // namespace oscillon
