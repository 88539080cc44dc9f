#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "actors/virtual/scheduled/arrival.hpp"
#include "actors/virtual/scheduled/backlog.hpp"
#include "actors/virtual/scheduled/forecast.hpp"
#include "actors/virtual/scheduled/tick_schedule.hpp"

namespace oscillon {

/// Runs ahead of the kernel and fetches into the cache what its next steps will touch. It changes nothing,
/// so it can only be wrong about speed.
///
/// A step is a chain of dependent reads: a node, the list it emits on, the targets, what they emit. Taken one
/// step at a time, each read waits for main memory. The scout takes a batch of steps one link at a time, so
/// that the waits overlap.
template <class Rules>
class Scout {
  using Tick = TickSchedule::Tick;

 public:
  static constexpr std::size_t kBatch = TickSchedule::kLookahead;
  static constexpr std::size_t kArrivalsInABatch = 32;

  Scout(ShardState& state, const Rules& rules, const Backlog& backlog)
      : state_(state),
        tables_(state.tables),
        rules_(rules),
        backlog_(backlog),
        forecast_(state.tables, rules) {}

  /// Tried ticks touch more, and fewer of them keep that in the nearest cache.
  [[nodiscard]] std::size_t batch() const { return tries_ticks_ ? kBatch / 4 : kBatch; }

  /// Trying the rules costs more than a few wrong guesses, but less than many.
  void learn(std::size_t ticks, std::size_t surprises) {
    // A tick that reads its counters cannot be foreseen by a trial either.
    constexpr std::size_t kTicksForASurprise = Rules::kHasForgetful ? 16 : 128;
    tries_ticks_ = state_.gateway != nullptr || surprises * kTicksForASurprise > ticks;
  }

  /// Fetches a node of the next batch.
  void look_past_tick(const Tick* tick) const { tables_.prefetch_node(tick[kBatch].node); }
  /// Brings one of this batch into the nearest cache, which even small tables outgrow.
  void bring_nearer(const Tick* tick) const {
    constexpr std::size_t kNear = 8;
    const Word* node = tables_.nodes.data() + tick[kNear].node;
    fetch_soon(node);
    fetch_soon(node + NodeHead::kWords + 3);
  }

  /// The nodes themselves should have been fetched already.
  [[gnu::noinline, gnu::flatten]] void visit_ticks(std::span<const Tick> ticks) {
    if (tries_ticks_) {
      for (const Tick tick : ticks) forecast_.try_tick(tick.node);
    }
    if (!tries_ticks_ || Rules::kHasForgetful) visit_busy_nodes(ticks);
    follow_emissions();
  }

  /// For arrivals in their turn, which may draw replies.
  [[gnu::noinline, gnu::flatten]] void visit_arrivals(std::span<const Arrival> arrivals) {
    for (const Arrival& arrival : arrivals) tables_.lists.prefetch(arrival.first_entry);
    for (const Arrival& arrival : arrivals) expect_inputs(arrival.targets(), arrival.code, kAnyTile);
    try_inputs();
    follow_emissions();
  }

  /// Packets name their lists, of which a worker seldom holds more than a few targets.
  void look_past_packet(std::span<const Packet> packets, std::size_t index) const {
    look_past(
        packets, index, [&](const Packet& packet) { forecast_.fetch_list(packet.list); },
        [&](const Packet& packet) {
          const ListHead head = tables_.lists.head(packet.list);
          if (!packet.has(Packet::kIsTally) && !(packet.has(Packet::kIsRepeat) && holds_repeat(head)))
            fetch_targets(packet.list, packet.code);
        });
  }
  void look_past_arrival(std::span<const Arrival> arrivals, std::size_t index) const {
    look_past(
        arrivals, index, [&](const Arrival& arrival) { tables_.lists.prefetch(arrival.first_entry); },
        [&](const Arrival& arrival) { fetch_nodes(arrival.targets()); });
  }

 private:
  /// Enough of a list to cover all but hubs, whose targets lie close together anyway.
  static constexpr std::uint32_t kMostTargets = 64;
  static constexpr int kLongestCascade = 3;
  static constexpr TileAddress kAnyTile = ~TileAddress{0};

  struct ExpectedInput {
    LocalTarget target;
    TileAddress from;
  };

  void visit_busy_nodes(std::span<const Tick> ticks) {
    // Near the cycle's end, even idle repeats need their lists.
    const unsigned wanted = backlog_.ends_within_cycle(state_.step.time) ? Pace::kIsBusy : ~0U;
    const Word* nodes = tables_.nodes.data();
    std::size_t busy = 0;
    for (const Tick tick : ticks) {
      const auto& pace = reinterpret_cast<const NodeHead*>(nodes + tick.node)->notes<Pace>();
      busy_[busy] = tick.node;
      busy += (pace.outlook & wanted) != 0 ? 1 : 0;
    }
    std::size_t readers = 0;
    for (const std::uint32_t node : std::span(busy_).first(busy)) {
      NodeHead& head = tables_.node_at(node);
      rules_.visit(head.rule, [&]<class R>(const R& rule) {
        if constexpr (Forgetful<R>) {
          busy_[readers] = node;
          readers += rule.ignores_counters(typename R::Node(head.memory())) ? 0 : 1;
        } else if (!tries_ticks_) {
          forecast_.expect_the_same(rule, head);
        }
      });
    }
    backlog_.prefetch_for(std::span(busy_).first(readers));
  }

  static bool holds_repeat(ListHead head) { return head.is_latch && head.is_held; }

  void follow_emissions() {
    for (int depth = 0; depth < kLongestCascade && forecast_.has_emissions(); ++depth) {
      const std::span<const ExpectedEmission> emissions = forecast_.take_emissions();
      const auto routed = emissions.first(state_.gateway ? emissions.size() : 0);
      for (const auto& emission : routed) state_.gateway->routes.prefetch_place(emission.list);
      for (const auto& emission : emissions) follow(emission);
      for (const auto& emission : routed) state_.gateway->routes.prefetch_row(emission.list);
      try_inputs();
    }
    forecast_.take_emissions();
  }

  void follow(const ExpectedEmission& emission) {
    if (state_.routers != nullptr)
      return fetch_nodes(state_.targets_on_own_tile(emission.list, emission.tile));
    const ListHead head = tables_.lists.head(emission.list);
    if (backlog_.takes(emission.list, emission.code) || (emission.is_repeat && holds_repeat(head))) return;
    if (head.passive_rule == ListHead::kMixed)
      return expect_inputs(tables_.lists.targets(emission.list), emission.code, emission.tile);
    fetch_targets(emission.list, emission.code);
  }

  void expect_inputs(TargetRun targets, Port code, TileAddress from) {
    tables_.lists.for_each(first_few(targets), [&](LocalTarget target, std::uint32_t /*entry*/) {
      tables_.prefetch_node(target.node);
      inputs_.add({{target.node, target.port ^ code}, from});
    });
  }
  void try_inputs() {
    const bool has_delay = state_.flights.most_delay() > 0;
    for (const auto [input, from] : inputs_.take()) {
      // An event that has to travel is scouted for when it is about to arrive.
      const bool is_due = (from == kAnyTile) | ((from == tables_.node_at(input.node).tile) & !has_delay);
      due_inputs_.add(input, is_due ? 1 : 0);
    }
    for (const LocalTarget input : due_inputs_.take()) forecast_.try_input(input);
  }

  void fetch_targets(std::uint32_t list, Port code) const {
    const ListHead head = tables_.lists.head(list);
    const TargetRun targets = tables_.lists.targets(list);
    if (!tables_.wide_nodes || head.passive_rule == ListHead::kMixed) return fetch_nodes(targets);
    rules_.visit(head.passive_rule, [&]<class R>(const R& rule) {
      if constexpr (requires { rule.cell_of(Port{}); }) {
        tables_.lists.for_each(first_few(targets), [&](LocalTarget target, std::uint32_t /*entry*/) {
          NodeHead& node = tables_.node_at(target.node);
          fetch_soon(&typename R::Node(node.memory())[rule.cell_of(target.port ^ code)]);
          if (!head.is_instant) fetch_soon(&node);
        });
      } else {
        fetch_nodes(targets);
      }
    });
  }

  void fetch_nodes(TargetRun targets) const {
    tables_.lists.for_each(first_few(targets), [&](LocalTarget target, std::uint32_t /*entry*/) {
      tables_.prefetch_node(target.node);
    });
  }
  static TargetRun first_few(TargetRun targets) {
    return {targets.first, std::min(targets.count, kMostTargets)};
  }

  /// Takes an item far ahead to the first stage, and a nearer one to the second.
  template <class Item>
  static void look_past(std::span<const Item> items, std::size_t index, const auto& first,
                        const auto& second) {
    constexpr std::size_t kStride = 16;
    if (index == 0) [[unlikely]] {
      for (const Item& item : items.first(std::min(2 * kStride, items.size()))) first(item);
      for (const Item& item : items.first(std::min(kStride, items.size()))) second(item);
    }
    if (index + 2 * kStride < items.size()) first(items[index + 2 * kStride]);
    if (index + kStride < items.size()) second(items[index + kStride]);
  }

  const ShardState& state_;
  ShardTables& tables_;
  const Rules& rules_;
  const Backlog& backlog_;
  Forecast<Rules> forecast_;
  bool tries_ticks_ = false;
  std::array<std::uint32_t, kBatch> busy_{};
  Leads<ExpectedInput> inputs_;
  Leads<LocalTarget> due_inputs_;
};

}  // namespace oscillon
