#pragma once

#include "actors/virtual/kernel/dispatcher.hpp"
#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {

/// The Courier for sleepers whose events meet neither chance nor queues.
///
/// Their time goes into waits for memory and branches that cannot be predicted. So each event is split into
/// its targets at once, without reading them, and each target takes the same path: it is prefetched, written
/// down both for now and for later, and struck off where it does not belong.
template <class Rules, Passage kPassage>
class ShortcutCourier : public Dispatcher<Rules, ShortcutCourier<Rules, kPassage>> {
  using Base = Dispatcher<Rules, ShortcutCourier>;
  static constexpr bool kIsInstant = kPassage == Passage::kInstant;

 public:
  using Base::Base;

  template <bool kBudgeted>
  void emit(NodeHead& node, Port port, Route route) {
    Word& outlet = node.outlet(route.outlet, 2);
    const std::uint32_t place = kIsInstant ? outlet : outlet & tables_.list_mask;
    const Shortcut shortcut = shortcut_of(outlet);
    const auto count_targets = [&] {
      return shortcut.lines != 0 ? 1U : tables_.lists[place].head.all_targets;
    };
    if (!this->template admit<kBudgeted>(node, port, count_targets)) return;
    if constexpr (!kIsInstant) this->count_at(node, outlet);
    ++counts_.emitted;
    const std::uint32_t emission = node.emissions++;
    if (shortcut.lines == 0) return send_to_list(node, emission, place, route.code);
    ++counts_.sent;
    scout_.fetch_by_shortcut(place, shortcut);
    send(step_.time, node.id, emission, {place, Port{shortcut.port} ^ route.code}, shortcut.separation);
  }

 protected:
  using Base::arrivals_, Base::counts_, Base::flights_, Base::scout_, Base::step_, Base::tables_;

  [[nodiscard]] bool has_emitted() const { return !for_now_.empty(); }

  /// Delivers what the present step has sent with no delay, and what that causes in turn.
  void send_emitted() {
    // Deliveries may add to the pile, so neither an iterator nor a reference would last.
    for (std::size_t index = 0; index < for_now_.size(); ++index)  // NOLINT(modernize-loop-convert)
      this->receive(tables_.node_at(for_now_[index].node), for_now_[index].port);
    counts_.delivered += for_now_.size();
    for_now_.clear();
  }

  void deliver(const Arrival& arrival) {
    ++counts_.delivered;
    this->receive(tables_.node_at(arrival.first), arrival.port);
  }

  /// Brings an event that was emitted at `time` to its targets on this worker.
  void fan_out(const Packet& packet, Time time) {
    const ListEntry* list = &tables_.lists[packet.list];
    for (const ListEntry entry : std::span(list + 1, list->head.local_targets)) {
      __builtin_prefetch(tables_.nodes.data() + entry.target.node);
      const unsigned separation =
          kIsInstant ? 0 : Distances::separation(packet.tile, address_at(entry.target.node));
      send(time, packet.source, packet.emission, {entry.target.node, entry.target.port ^ packet.code},
           separation);
    }
  }

  /// Steps from `time` on can be run up to this before what they send for later has to be queued.
  [[nodiscard]] Time queue_by(Time time) const {
    if constexpr (kIsInstant) return kNever;
    return window_end(time, flights_.distances().least_latency());
  }

  void queue_sent() {
    for (const Arrival& arrival : for_later_) arrivals_.push(arrival);
    for_later_.clear();
  }

 private:
  [[gnu::noinline, gnu::flatten]] void send_to_list(const NodeHead& node, std::uint32_t emission,
                                                    std::uint32_t list, std::uint16_t code) {
    const Packet packet{
        static_cast<std::uint32_t>(step_.time), node.id, emission, list, node.tile, code, 0, 0};
    const ListHead head = tables_.lists[list].head;
    counts_.sent += head.all_targets;
    if (!kIsInstant && head.all_targets != head.local_targets) this->post(packet, &tables_.lists[list]);
    fan_out(packet, step_.time);
  }

  void send(Time time, NodeId source, std::uint32_t emission, LocalTarget target, unsigned separation) {
    for_now_.append() = target;
    if constexpr (!kIsInstant) {
      const Time flight = flights_.distances().latency_across(separation);
      for_later_.append() = Arrival::at_node(time + flight, source, emission, target.node, target.port);
      // From a comparison, the compiler would make a branch.
      const std::size_t is_later = static_cast<std::uint64_t>(-flight) >> 63;
      for_now_.drop_last(is_later);
      for_later_.drop_last(1 - is_later);
    }
  }

  [[nodiscard]] TileAddress address_at(std::uint32_t node) const {
    return flights_.distances().address_of(tables_.first_tile + tables_.own_tile_at(node));
  }

  Pile<LocalTarget> for_now_;
  Pile<Arrival> for_later_;
};

}  // namespace oscillon
