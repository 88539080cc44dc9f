#pragma once

#include "actors/virtual/kernel/reaction.hpp"
#include "actors/virtual/sleepers/event_agenda.hpp"
#include "actors/virtual/sleepers/shortcuts.hpp"
#include "model/containers/fetch_soon.hpp"

namespace oscillon {

/// Puts what sleepers emit on the agenda, where events meet neither chance nor queues.
class ShortcutCourier {
 public:
  static constexpr std::uint32_t kOutletWords = 2;

  explicit ShortcutCourier(ShardState& state) : agenda(state), state_(state) {}

  void begin() { latencies_ = make_shortcuts(state_); }

  template <Occasion kOccasion>
  void emit(NodeHead& node, Port port, Route route) {
    const ShardTables& tables = state_.tables;
    Word& outlet = node.outlet(route.outlet, kOutletWords);
    const auto count_targets = [&] {
      return has_shortcut(outlet) ? 1U : tables.lists.head(outlet & tables.list_mask).all_targets;
    };
    if (!state_.admit<kOccasion == Occasion::kBudgetedInput>(node, port, count_targets)) return;
    state_.count_at(node, outlet);
    const Shortcut shortcut(second_word(outlet));
    if (!has_shortcut(outlet)) return send_to_list(node, outlet, route.code);

    const EventName name = EventName::of(node.id, node.emissions++);
    const LocalTarget target{outlet & tables.list_mask, shortcut.port() ^ route.code};
    const Time now = state_.step.time;
    const Time flight = latencies_[shortcut.latency()];
    ++agenda.events_by_shortcut;
    if (shortcut.is_silent(route.code)) return agenda.silent.add(now, flight, name, target);
    fetch_soon(tables.nodes.data() + target.node);
    agenda.add(now, flight, name, Recipients::of(target));
  }

  /// It keeps nothing back.
  static bool send_emitted() { return false; }

  EventAgenda agenda;

 private:
  void send_to_list(NodeHead& node, const Word& outlet, std::uint16_t code);

  ShardState& state_;
  Latencies latencies_{};
};

}  // namespace oscillon
