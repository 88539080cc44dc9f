#pragma once

#include <algorithm>
#include <array>
#include <cstring>
#include <span>
#include <utility>

#include "actors/virtual/kernel/shard_state.hpp"
#include "actors/virtual/sleepers/alarms.hpp"
#include "actors/virtual/sleepers/due_event.hpp"
#include "actors/virtual/sleepers/shortcuts.hpp"
#include "model/containers/fetch_soon.hpp"

namespace oscillon {

/// Enough of a list to cover all but hubs, whose targets lie close together anyway.
inline TargetRun first_targets(const ListTable& lists, std::uint32_t list) {
  constexpr std::uint32_t kMostTargets = 64;
  const TargetRun all = lists.targets(list);
  return {all.first, std::min(all.count, kMostTargets)};
}

[[gnu::always_inline]] inline void prefetch_targets(const ShardTables& tables, std::uint32_t list) {
  tables.lists.for_each(first_targets(tables.lists, list), [&](LocalTarget target, std::uint32_t /*entry*/) {
    tables.prefetch_node(target.node);
  });
}

/// Fetches into the cache what the next steps will touch, which it learns by trying the rules on copies of
/// the nodes. It takes a batch of steps one link at a time, so that the waits for memory overlap. It changes
/// nothing, so it can only be wrong about speed.
template <class Rules, std::uint32_t kOutletWords>
class SleeperScout {
 public:
  static constexpr bool kHasShortcuts = kOutletWords > 1;
  static constexpr std::size_t kBatch = 64;

  SleeperScout(ShardState& state, const Rules& rules) : state_(state), tables_(state.tables), rules_(rules) {}

  [[gnu::noinline, gnu::flatten]] void visit(std::span<const Alarm> alarms) {
    for (const Alarm& alarm : alarms) tables_.prefetch_node(alarm.node);
    for (const Alarm& alarm : alarms) {
      NodeHead& node = tables_.node_at(alarm.node);
      rules_.visit(node.rule, [&](const auto& rule) {
        if (is_idle(rule, node)) return;
        if (const Slumber& slumber = node.notes<Slumber>(); !slumber.has_oscillator())
          state_.clocks.prefetch(slumber.clock());
        try_on_copy(rule, node, [&](auto memory, auto& out) { rule.tick(memory, out); });
      });
    }
    follow_outlets();
    if constexpr (kHasShortcuts) {
      guess_at_inputs();
    } else {
      follow_inputs();
    }
  }

  /// Only a few targets, so that there is no loop whose end would have to be predicted.
  [[gnu::always_inline]] void glance_at(const Recipients& recipients) const {
    constexpr std::uint32_t kMostOthers = 6;
    const Word* nodes = tables_.nodes.data();
    fetch_soon(nodes + recipients.first.node);
    if (recipients.others == 0) return;
    const TargetRun others{recipients.next_entry, recipients.others};
#pragma GCC unroll 6
    for (std::uint32_t index = 0; index < kMostOthers; ++index)
      fetch_soon(
          nodes +
          tables_.lists.target(tables_.lists.entry_at(others, std::min(index, others.count - 1))).node);
  }

  /// Of use only without shortcuts, where a reply has to wait for its list.
  [[gnu::noinline, gnu::flatten]] void visit(std::span<const DueEvent> events) {
    for (const DueEvent& event : events) {
      Recipients recipients = event.recipients;
      recipients.others = std::min<std::uint16_t>(recipients.others, kBatch);
      recipients.for_each(tables_.lists, [&](LocalTarget target) { expect(target); });
    }
    follow_inputs();
  }

 private:
  /// What does not fit is simply not fetched.
  template <class T>
  class Leads {
   public:
    void add(T lead) {
      items_[size_] = lead;
      size_ = std::min(size_ + 1, items_.size() - 1);
    }
    std::span<const T> take() { return {items_.data(), std::exchange(size_, 0)}; }

   private:
    std::array<T, 4 * kBatch + 1> items_{};
    std::size_t size_ = 0;
  };

  struct Use {
    const Word* outlet;
    Port code;
  };

  template <class R>
  struct Listener {
    using IsGuess = void;

    SleeperScout& scout;
    const R& rule;
    NodeHead& node;

    void emit(Port port) {
      if (port == 0) return;
      const Route route = rule.route(port);
      const Word* outlet = &node.outlet(route.outlet, kOutletWords);
      fetch_soon(outlet);
      scout.outlets_.add({outlet, route.code});
    }
  };

  template <class R>
  void try_on_copy(const R& rule, NodeHead& node, const auto& action) {
    const std::uint32_t size = node.capped_size;
    if (size == NodeHead::kMaxSize) return;
      // Small memories are the rule, and a call to memcpy would cost more than trying them.
#pragma GCC unroll 4
    for (std::uint32_t word = 0; word < 4; ++word) {
      if (word >= size) break;
      copy_[word] = node.memory()[word];
    }
    if (size > 4) std::memcpy(&copy_[4], node.memory() + 4, (size - 4) * sizeof(Word));
    Listener<R> out{*this, rule, node};
    action(typename R::Node(copy_.data()), out);
  }

  void expect(LocalTarget target) {
    tables_.prefetch_node(target.node);
    inputs_.add(target);
  }

  /// With shortcuts, trying the inputs costs more than it saves. A reply's outlet is most often in the head's
  /// line or the one before, and a node's first outlet is the one for its news.
  void guess_at_inputs() {
    const std::span<const LocalTarget> inputs = inputs_.take();
    for (const LocalTarget input : inputs)
      fetch_soon(tables_.nodes.data() + input.node - std::min<std::size_t>(input.node, kLineWords));
    for (const LocalTarget input : inputs) {
      const Word fan = input.node < kOutletWords ? 0 : second_word(tables_.nodes[input.node - 1]);
      if (fan + kLineWords > tables_.lists.words.size()) continue;
      tables_.lists.prefetch(fan);
      tables_.lists.prefetch(fan + kLineWords - 1);
    }
  }

  void follow_inputs() {
    for (const LocalTarget input : inputs_.take()) {
      NodeHead& node = tables_.node_at(input.node);
      rules_.visit(node.rule, [&]<class R>([[maybe_unused]] const R& rule) {
        if constexpr (Active<R>)
          try_on_copy(rule, node, [&](auto memory, auto& out) { rule.receive(memory, input.port, out); });
      });
    }
    follow_outlets();
    inputs_.take();
  }

  [[nodiscard]] std::uint32_t list_of(const Word& outlet) const {
    const Word fan = kHasShortcuts ? second_word(outlet) : 0;
    return fan != 0 ? fan : outlet & tables_.list_mask;
  }

  void follow_outlets() {
    const std::span<const Use> uses = outlets_.take();
    bool has_lists = false;
    for (const auto [outlet, code] : uses) {
      if (kHasShortcuts && has_shortcut(*outlet)) {
        expect({*outlet & tables_.list_mask, Shortcut(second_word(*outlet)).port() ^ code});
        continue;
      }
      has_lists = true;
      tables_.lists.prefetch(list_of(*outlet));
      if (state_.gateway) state_.gateway->routes.prefetch_place(*outlet & tables_.list_mask);
    }
    if (!has_lists) return;
    for (const auto [outlet, code] : uses) {
      if (kHasShortcuts && has_shortcut(*outlet)) continue;
      const std::uint32_t list = list_of(*outlet);
      if (state_.gateway) state_.gateway->routes.prefetch_row(list);
      tables_.lists.for_each(first_targets(tables_.lists, list),
                             [&, own_code = code](LocalTarget target, std::uint32_t /*entry*/) {
                               expect({target.node, target.port ^ own_code});
                             });
    }
  }

  const ShardState& state_;
  ShardTables& tables_;
  const Rules& rules_;
  std::array<Word, NodeHead::kMaxSize> copy_{};
  Leads<Use> outlets_;
  Leads<LocalTarget> inputs_;
};

}  // namespace oscillon
