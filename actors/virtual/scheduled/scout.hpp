#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <utility>

#include "actors/virtual/scheduled/arrival.hpp"
#include "actors/virtual/scheduled/backlog.hpp"
#include "actors/virtual/scheduled/tick_schedule.hpp"

namespace oscillon {

/// Runs ahead of the kernel and fetches into the cache what its next steps will touch. It changes nothing,
/// so it can only be wrong about speed.
///
/// A step is a chain of dependent reads: a node, the list it emits on, the targets. Taken one step at a time,
/// each read waits for main memory. The scout takes a batch of steps one link at a time, so that the waits
/// overlap. It runs no rule, but expects a node to emit where it did last.
template <class Rules>
class Scout {
  using Tick = TickSchedule::Tick;

 public:
  static constexpr std::size_t kBatch = 16;
  /// How far ahead of its tick the kernel is to fetch each node.
  static constexpr std::size_t kNodesAhead = 4 * kBatch;
  static_assert(kNodesAhead <= TickSchedule::kLookahead);

  Scout(ShardState& state, const Rules& rules, const Backlog& backlog)
      : state_(state), tables_(state.tables), rules_(rules), backlog_(backlog) {}

  /// Catches up at the start of a slice.
  [[gnu::noinline]] void begin_slice(const Tick* next, const Tick* end) {
    for (const Tick tick : std::span(next, kNodesAhead)) tables_.prefetch_node(tick.node);
    for (const Tick* batch = next; batch < next + 2 * kBatch; batch += kBatch) advance(batch, end);
  }
  /// To be called before each batch of ticks.
  [[gnu::noinline, gnu::flatten]] void pass(const Tick* next, const Tick* end) {
    advance(next + 2 * kBatch, end);
  }

  /// Packets name their lists, of which a worker seldom holds more than a few targets.
  [[gnu::always_inline]] void look_past_packet(std::span<const Packet> packets, std::size_t index) const {
    look_past(
        packets, index, [&](const Packet& packet) { fetch_list(packet.list); },
        [&](const Packet& packet) {
          if (!backlog_.takes(packet))
            fetch_targets({packet.list, packet.code, packet.has(Packet::kIsRepeat)});
        });
  }
  [[gnu::always_inline]] void look_past_arrival(std::span<const Arrival> arrivals, std::size_t index) const {
    look_past(
        arrivals, index, [&](const Arrival& arrival) { tables_.lists.prefetch(arrival.first_entry); },
        [&](const Arrival& arrival) { fetch_nodes(arrival.targets()); });
  }

  /// For arrivals in their turn, which may draw replies.
  [[gnu::noinline, gnu::flatten]] void visit_arrivals(std::span<const Arrival> arrivals) const {
    for (const Arrival& arrival : arrivals) tables_.lists.prefetch(arrival.first_entry);
    for (const Arrival& arrival : arrivals) fetch_nodes(arrival.targets());
    if constexpr (Rules::kHasActive) {
      std::array<Lead, kArrivalsInABatch> leads;
      std::size_t count = 0;
      for (const Arrival& arrival : arrivals) {
        NodeHead& node = tables_.node_at(tables_.lists.target(arrival.first_entry).node);
        if (!rules_.is_active(node.rule) || node.notes<Pace>().last_port == 0) continue;
        leads[count] = follow(node);
        leads[count++].is_repeat = false;
      }
      for (const Lead lead : std::span(leads).first(count)) fetch_targets(lead);
    }
  }
  static constexpr std::size_t kArrivalsInABatch = 64;

 private:
  /// Enough of a list to cover all but hubs, whose targets lie close together anyway.
  static constexpr std::uint32_t kMostTargets = 64;

  /// An emission to expect.
  struct Lead {
    std::uint32_t list;
    Port code;
    bool is_repeat;
  };

  /// Fetches the targets for the last batch, and the lists for this one.
  void advance(const Tick* batch, const Tick* end) {
    for (const Lead lead : std::span(leads_).first(std::exchange(lead_count_, 0))) fetch_targets(lead);
    std::array<std::uint32_t, kBatch> talkative;
    for (const Tick* tick = batch; tick < std::min(batch + kBatch, end); ++tick) {
      talkative[lead_count_] = tick->node;
      lead_count_ += tables_.node_at(tick->node).notes<Pace>().is_talkative;
    }
    for (std::size_t index = 0; index < lead_count_; ++index)
      leads_[index] = follow(tables_.node_at(talkative[index]));
  }

  /// The node must have a last port.
  Lead follow(NodeHead& node) const {
    Route route{};
    rules_.visit(node.rule, [&](const auto& rule) { route = rule.route(node.notes<Pace>().last_port); });
    const std::uint32_t list = node.outlet(route.outlet) & tables_.list_mask;
    fetch_list(list);
    if (state_.gateway) state_.gateway->routes.prefetch_place(list);
    return {list, route.code, true};
  }

  [[gnu::always_inline]] void fetch_list(std::uint32_t list) const {
    tables_.lists.prefetch(list - 1);
    tables_.lists.prefetch(list + kLineWords / 2);
  }

  [[gnu::always_inline]] void fetch_targets(Lead lead) const {
    if (state_.gateway) state_.gateway->routes.prefetch_row(lead.list);
    const ListHead head = tables_.lists.head(lead.list);
    if (state_.routers != nullptr || (lead.is_repeat && head.is_latch != 0 && head.is_held != 0)) return;
    const TargetRun targets = tables_.lists.targets(lead.list);
    if (!tables_.wide_nodes || head.passive_rule == ListHead::kMixed) return fetch_nodes(targets);
    rules_.visit(head.passive_rule, [&]<class R>(const R& rule) {
      if constexpr (requires { rule.cell_of(Port{}); }) {
        tables_.lists.for_each(first_few(targets), [&](LocalTarget target, std::uint32_t /*entry*/) {
          NodeHead& node = tables_.node_at(target.node);
          __builtin_prefetch(&typename R::Node(node.memory())[rule.cell_of(target.port ^ lead.code)]);
          if (head.is_instant == 0) __builtin_prefetch(&node);
        });
      } else {
        fetch_nodes(targets);
      }
    });
  }

  [[gnu::always_inline]] void fetch_nodes(TargetRun targets) const {
    tables_.lists.for_each(first_few(targets), [&](LocalTarget target, std::uint32_t /*entry*/) {
      tables_.prefetch_node(target.node);
    });
  }
  static TargetRun first_few(TargetRun targets) {
    return {targets.first, std::min(targets.count, kMostTargets)};
  }

  /// Takes an item far ahead to the first stage, and a nearer one to the second.
  template <class Item>
  [[gnu::always_inline]] static void look_past(std::span<const Item> items, std::size_t index,
                                               const auto& first, const auto& second) {
    if (index == 0) [[unlikely]] {
      for (const Item& item : items.first(std::min(2 * kBatch, items.size()))) first(item);
      for (const Item& item : items.first(std::min(kBatch, items.size()))) second(item);
    }
    if (index + 2 * kBatch < items.size()) first(items[index + 2 * kBatch]);
    if (index + kBatch < items.size()) second(items[index + kBatch]);
  }

  const ShardState& state_;
  ShardTables& tables_;
  const Rules& rules_;
  const Backlog& backlog_;
  std::array<Lead, kBatch> leads_{};
  std::size_t lead_count_ = 0;
};

}  // namespace oscillon
