#pragma once

#include "actors/virtual/kernel/shard_state.hpp"

namespace oscillon {

/// On what a rule emits.
enum class Occasion { kTick, kInput, kBudgetedInput };

/// What a rule emits through in a kernel.
template <class Sender, class R, Occasion kOccasion>
struct Emitter {
  Sender& sender;
  const R& rule;
  NodeHead& node;

  void emit(Port port) {
    if (port != 0) sender.template emit<kOccasion>(node, port, rule.route(port));
  }
};

/// Calls action(memory, out), and logs any change of the node's value. What it emits goes to `sender`.
template <Occasion kOccasion, class Sender, class R>
void react(ShardState& state, Sender& sender, const R& rule, NodeHead& node, const auto& action) {
  const typename R::Node memory(node.memory());
  Emitter<Sender, R, kOccasion> out{sender, rule, node};
  if constexpr (Valued<R>) {
    const Value before = rule.value(memory);
    action(memory, out);
    if (rule.value(memory) != before) state.record(state.changes, node, rule.value(memory));
  } else {
    action(memory, out);
  }
}

template <class R>
void react_to_tick(ShardState& state, auto& sender, const R& rule, NodeHead& node) {
  react<Occasion::kTick>(state, sender, rule, node, [&](auto memory, auto& out) { rule.tick(memory, out); });
}

template <class R>
void react_to_input(ShardState& state, auto& sender, const R& rule, NodeHead& node, Port port) {
  if constexpr (Passive<R>) {
    rule.absorb(typename R::Node(node.memory()), port);
  } else {
    react<R::kCannotMultiply ? Occasion::kInput : Occasion::kBudgetedInput>(
        state, sender, rule, node, [&](auto memory, auto& out) { rule.receive(memory, port, out); });
  }
}

}  // namespace oscillon
