#include "actors/virtual/sleepers/shortcut_courier.hpp"
#include "model/containers/fetch_soon.hpp"

namespace oscillon {

[[gnu::flatten]] void ShortcutCourier::send_to_list(NodeHead& node, const Word& outlet, std::uint16_t code) {
  const ShardTables& tables = state_.tables;
  const ListTable& lists = tables.lists;
  const Time now = state_.step.time;
  const Word fan = second_word(outlet);
  const std::uint32_t list = fan != 0 ? fan : outlet & tables.list_mask;
  const Packet packet{static_cast<std::uint32_t>(now), node.id, node.emissions++, list, node.tile, code, 0};
  ++state_.counts.emitted;
  state_.counts.sent += lists.head(list).all_targets;
  const std::uint32_t end = state_.post(packet);
  TargetRun targets = lists.targets(list);
  if (fan == 0) return agenda.fan_out(packet, now, targets);

  agenda.events_added += targets.count;
  for (const Word* word = lists.words.data() + end; targets.count > 0; ++word) {
    const auto part = std::bit_cast<FanPart>(*word);
    // The others are fetched when their turn is near.
    if (part.latency == 0 && state_.outgrows_cache) {
      const Word* nodes = tables.nodes.data();
      lists.for_each({targets.first, part.targets},
                     [&](LocalTarget target, std::uint32_t /*entry*/) { fetch_soon(nodes + target.node); });
    }
    agenda.add(now, latencies_[part.latency], EventName::of(packet.source, packet.emission),
               agenda.recipients_of({targets.first, part.targets}, code));
    targets = {lists.entry_at(targets, part.targets), targets.count - part.targets};
  }
}

}  // namespace oscillon
