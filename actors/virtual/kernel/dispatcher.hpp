#pragma once

#include <utility>

#include "actors/virtual/kernel/scout.hpp"
#include "actors/virtual/kernel/shard.hpp"

namespace oscillon {

/// Lets the rules act on their nodes. What they emit goes to `Sender::emit`, where Sender is the courier that
/// derives from this class.
template <class Rules, class Sender>
class Dispatcher : public Shard {
 public:
  Dispatcher(ShardParts parts, const Rules& rules)
      : Shard(std::move(parts)), rules_(rules), scout_(rules, tables_, gateway_) {}

 protected:
  template <class R>
  static bool is_idle([[maybe_unused]] const R& rule, [[maybe_unused]] NodeHead& node) {
    if constexpr (Sleepy<R>) return rule.is_idle(typename R::Node(node.memory()));
    return false;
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

  /// Lets a rule act on a node, and logs any change of its value.
  template <bool kBudgeted, class R>
  void react(const R& rule, NodeHead& node, const auto& action) {
    const typename R::Node memory(node.memory());
    Emitter<R, kBudgeted> out{static_cast<Sender&>(*this), rule, node};
    if constexpr (Valued<R>) {
      const Value before = rule.value(memory);
      action(memory, out);
      if (rule.value(memory) != before) record(changes_, node, rule.value(memory));
    } else {
      action(memory, out);
    }
  }

  /// Returns whether the budget lets an emission go out, and if so logs it.
  template <bool kBudgeted>
  bool admit(const NodeHead& node, Port port, const auto& count_targets) {
    if (kBudgeted &&
        !budget_.spend(flights_.distances().tile_at(node.tile), count_targets(), step_.time, node.id))
      return false;
    if (log_emissions_) record(log_.emissions, node, port);
    return true;
  }

  const Rules& rules_;
  Scout<Rules> scout_;
  /// The nodes that the present step has woken, or whose alarm it is.
  Pile<NodeHead*> stirred_;

 private:
  template <class R, bool kBudgeted>
  struct Emitter {
    Sender& sender;
    const R& rule;
    NodeHead& node;

    void emit(Port port) {
      if (port != 0) sender.template emit<kBudgeted>(node, port, rule.route(port));
    }
  };

  void stir(NodeHead& node) {
    ticks_.prefetch_clock(node.clock);
    node.clock |= NodeHead::kAwake;
    stirred_.append() = &node;
  }
};

}  // namespace oscillon
