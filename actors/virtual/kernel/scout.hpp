#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <memory>
#include <span>
#include <utility>

#include "actors/virtual/kernel/arrival_queue.hpp"
#include "actors/virtual/kernel/gateway.hpp"
#include "actors/virtual/kernel/packet.hpp"
#include "actors/virtual/kernel/shard_tables.hpp"
#include "actors/virtual/kernel/tick_schedule.hpp"

namespace oscillon {

/// Runs ahead of the kernel and fetches into the cache what its next steps will touch. It changes nothing,
/// so it can only be wrong about speed.
///
/// A step is a chain of dependent reads: a node, the list it emits on, the targets, what they emit. Taken
/// one step at a time, each read waits for main memory. The scout takes a batch of steps one link at a time,
/// so that the waits overlap. It learns what a node will emit by trying the rule on a copy of its memory.
template <class Rules>
class Scout {
 public:
  static constexpr std::size_t kBatch = 64;

  Scout(const Rules& rules, const ShardTables& tables, const std::unique_ptr<Gateway>& gateway)
      : rules_(rules), tables_(tables), gateway_(gateway) {}

  [[gnu::always_inline]] void fetch_node(std::uint32_t node) const {
    const char* head = reinterpret_cast<const char*>(tables_.nodes.data() + node);
    __builtin_prefetch(head);
    if (tables_.wide_nodes) __builtin_prefetch(head + kCacheLine);
  }

  [[gnu::always_inline]] void fetch_by_shortcut(std::uint32_t node, Shortcut shortcut) const {
    __builtin_prefetch(tables_.nodes.data() + node);
    __builtin_prefetch(tables_.nodes.data() + node - (shortcut.lines - 1) * kLineWords);
  }

  [[gnu::always_inline]] void fetch_list(std::uint32_t list) const {
    __builtin_prefetch(tables_.lists.data() + list);
  }

  [[gnu::always_inline]] void fetch_targets_of(std::uint32_t list) const {
    const std::span targets(tables_.lists.data() + list + 1,
                            std::min(tables_.lists[list].head.local_targets, kMostTargets));
    const Word* nodes = tables_.nodes.data();
    for (const ListEntry& entry : targets) __builtin_prefetch(nodes + entry.target.node);
    if (!tables_.wide_nodes) return;
    for (const ListEntry& entry : targets) __builtin_prefetch(nodes + entry.target.node + kLineWords);
  }

  /// The nodes themselves should have been fetched already.
  [[gnu::noinline, gnu::flatten]] void visit_ticks(std::span<const TickSchedule::Tick> ticks) {
    for (const TickSchedule::Tick tick : ticks) try_tick(tick.handle);
    follow_emissions();
  }

  template <bool kUsesShortcuts>
  [[gnu::noinline, gnu::flatten]] void visit_alarms(std::span<const Arrival> alarms) {
    for (const Arrival& alarm : alarms) fetch_node(alarm.first);
    if constexpr (kUsesShortcuts) {
      for (const Arrival& alarm : alarms) try_tick<ShortcutListener>(alarm.first);
      // What these go on to say cannot be foreseen, but a node's first outlet is the one for its news.
      for (const Lead input : inputs_.take()) {
        const std::uint32_t list = tables_.nodes[std::max(input.place, 1U) - 1] & tables_.list_mask;
        fetch_list(list);
        fetch_list(list + 8);
      }
    } else {
      for (const Arrival& alarm : alarms) try_tick(alarm.first);
      follow_emissions();
    }
  }

  /// Packets need no trying: each names its list, of which a worker seldom holds more than a few targets.
  [[gnu::always_inline]] void look_past_packet(std::span<const Packet> packets, std::size_t index) const {
    constexpr std::size_t kStride = 16;
    const auto list_ahead = [&](std::size_t distance) {
      return packets[std::min(index + distance, packets.size() - 1)].list;
    };
    if (index == 0) [[unlikely]] {
      for (std::size_t distance = 0; distance < 2 * kStride; ++distance) fetch_list(list_ahead(distance));
      for (std::size_t distance = 0; distance < std::min(kStride, packets.size()); ++distance)
        fetch_targets_of(list_ahead(distance));
    }
    fetch_list(list_ahead(2 * kStride));
    fetch_list(list_ahead(2 * kStride) + 4);
    fetch_targets_of(list_ahead(kStride));
  }

  [[gnu::noinline]] void visit_arrivals(std::span<const Arrival> arrivals) {
    for (const Arrival& arrival : arrivals) __builtin_prefetch(&tables_.lists[arrival.first]);
    for (const Arrival& arrival : arrivals) {
      expect_inputs(arrival.first, arrival.count(), arrival.code());
    }
    try_inputs();
    follow_emissions();
  }

 private:
  /// Enough of a list to cover all but hubs, whose targets lie close together anyway.
  static constexpr std::uint32_t kMostTargets = 64;
  static constexpr int kLongestCascade = 3;

  struct Lead {
    /// A list and the code of an emission on it, or a node and an input port.
    std::uint32_t place;
    Port port;
  };

  /// What does not fit is simply not fetched.
  struct Leads {
    std::array<Lead, 4 * kBatch + 1> items;
    std::size_t size = 0;

    void add(Lead lead, std::size_t count = 1) {
      items[size] = lead;
      size = std::min(size + count, items.size() - 1);
    }
    std::span<const Lead> take() { return {items.data(), std::exchange(size, 0)}; }
  };

  template <class R>
  struct Listener {
    Scout& scout;
    const R& rule;
    const NodeHead& node;

    [[gnu::always_inline]] void emit(Port port) {
      // Whether a node emits cannot be predicted, so silence takes the same path, with its lead dropped.
      const std::uint32_t emits = port != 0 ? 1 : 0;
      const Route route = rule.route(port | (1 - emits));
      // A silent node may have no outlet at all, and reads its own head instead.
      const std::size_t words_back = emits * (std::size_t{route.outlet} + 1);
      const std::uint32_t list =
          *(reinterpret_cast<const Word*>(&node) - words_back) & scout.tables_.list_mask;
      scout.expect_emission(list * emits, route.code, emits);
    }
  };

  template <class R>
  struct ShortcutListener {
    Scout& scout;
    const R& rule;
    const NodeHead& node;

    [[gnu::always_inline]] void emit(Port port) {
      if (port == 0) return;
      const Word& outlet =
          *(reinterpret_cast<const Word*>(&node) - 1 - 2 * std::size_t{rule.route(port).outlet});
      const std::uint32_t place = outlet & scout.tables_.list_mask;
      if (shortcut_of(outlet).lines == 0) return scout.fetch_list(place);
      scout.fetch_by_shortcut(place, shortcut_of(outlet));
      scout.inputs_.add({place, 0});
    }
  };

  template <template <class> class Out = Listener>
  [[gnu::always_inline]] void try_rule(std::uint32_t offset, const auto& action) {
    const NodeHead& node = tables_.node_at(offset);
    rules_.visit(node.rule(), [&]<class R>(const R& rule) {
      const std::uint32_t size = node.capped_size();
      if (size == NodeHead::kMaxSize) return;
      copy_memory(node.memory(), size);
      Out<R> out{*this, rule, node};
      action(rule, typename R::Node(copy_.data()), out);
    });
  }

  template <template <class> class Out = Listener>
  [[gnu::always_inline]] void try_tick(std::uint32_t offset) {
    try_rule<Out>(offset, [](const auto& rule, auto memory, auto& out) { rule.tick(memory, out); });
  }

  /// Small memories are the rule, and a call to memcpy would cost more than trying them.
  [[gnu::always_inline]] void copy_memory(const Word* memory, std::uint32_t size) {
#pragma GCC unroll 4
    for (std::uint32_t word = 0; word < 4; ++word) {
      copy_[word] = memory[word];
      if (word + 1 == size) return;
    }
    std::memcpy(&copy_[4], memory + 4, (size - 4) * sizeof(Word));
  }

  [[gnu::always_inline]] void expect_emission(std::uint32_t list, Port code, std::uint32_t count = 1) {
    __builtin_prefetch(tables_.lists.data() + list);
    __builtin_prefetch(tables_.lists.data() + list + 7);
    __builtin_prefetch(tables_.lists.data() + list + 14);
    emissions_.add({list, code}, count);
  }

  [[gnu::always_inline]] void expect_inputs(std::uint32_t first, std::uint32_t count, Port code) {
    for (const ListEntry& entry : std::span(tables_.lists.data() + first, std::min(count, kMostTargets))) {
      fetch_node(entry.target.node);
      inputs_.add({entry.target.node, entry.target.port ^ code});
    }
  }

  void follow_emissions() {
    for (int depth = 0; depth < kLongestCascade && emissions_.size > 0; ++depth) {
      fetch_targets();
      try_inputs();
    }
    emissions_.size = 0;
  }

  void fetch_targets() {
    const std::span<const Lead> emissions = emissions_.take();
    const std::span<const Lead> routed = emissions.first(gateway_ ? emissions.size() : 0);
    for (const Lead emission : routed) gateway_->routes.prefetch_place(emission.place);
    for (const auto [list, code] : emissions) {
      const ListHead head = tables_.lists[list].head;
      if (head.passive_rule == ListHead::kMixed) {
        expect_inputs(list + 1, head.local_targets, code);
        continue;
      }
      fetch_targets_of(list);
    }
    for (const Lead emission : routed) gateway_->routes.prefetch_row(emission.place);
  }

  void try_inputs() {
    for (const Lead input : inputs_.take()) {
      if (!rules_.is_active(tables_.node_at(input.place).rule())) continue;
      try_rule(input.place,
               [&]<class R>(const R& rule, [[maybe_unused]] auto memory, [[maybe_unused]] auto& out) {
                 if constexpr (Active<R>) rule.receive(memory, input.port, out);
               });
    }
  }

  const Rules& rules_;
  const ShardTables& tables_;
  /// It may be opened later.
  const std::unique_ptr<Gateway>& gateway_;
  std::array<Word, NodeHead::kMaxSize> copy_{};
  Leads emissions_;
  Leads inputs_;
};

}  // namespace oscillon
