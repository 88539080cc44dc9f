#pragma once

#include "actors/virtual/kernel/reaction.hpp"
#include "actors/virtual/sleepers/event_agenda.hpp"

namespace oscillon {

/// Puts what sleepers emit on the agenda, where events meet chance or the fabric has to see each.
///
/// Each needs its list, and then its targets. So it holds back a whole generation of a cascade, and the waits
/// for memory overlap.
class PacketCourier {
 public:
  static constexpr std::uint32_t kOutletWords = 1;

  explicit PacketCourier(ShardState& state) : agenda(state), state_(state) {}

  static void begin() {}

  template <Occasion kOccasion>
  void emit(NodeHead& node, Port port, Route route) {
    Word& outlet = node.outlet(route.outlet);
    const std::uint32_t list = outlet & state_.tables.list_mask;
    const auto count_targets = [&] { return std::uint32_t{state_.tables.lists.head(list).all_targets}; };
    if (!state_.admit<kOccasion == Occasion::kBudgetedInput>(node, port, count_targets)) return;
    state_.tables.lists.prefetch(list);
    bool meets_loss = false;
    if (state_.gateway) {
      meets_loss = state_.hand_to_fabric(node, outlet, port, route.code);
    } else {
      state_.count_at(node, outlet);
    }
    emitted_.append() = {static_cast<std::uint32_t>(state_.step.time),
                         node.id,
                         node.emissions++,
                         list,
                         node.tile,
                         route.code,
                         meets_loss ? Packet::kMeetsLoss : Packet::Flag{}};
  }

  /// Returns whether it held any.
  bool send_emitted() {
    if (emitted_.empty()) return false;
    send_all();
    return true;
  }

  EventAgenda agenda;

 private:
  void send_all();

  ShardState& state_;
  Pile<Packet> emitted_;
};

}  // namespace oscillon
