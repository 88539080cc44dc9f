#include "actors/virtual/sleepers/packet_courier.hpp"

#include "actors/virtual/sleepers/sleeper_scout.hpp"

namespace oscillon {

void PacketCourier::send_all() {
  const ListTable& lists = state_.tables.lists;
  if (state_.outgrows_cache) {
    for (const Packet& packet : emitted_) prefetch_targets(state_.tables, packet.list);
  }
  for (const Packet& packet : emitted_) {
    state_.counts.sent += lists.head(packet.list).all_targets;
    if (state_.routers != nullptr) {
      agenda.fan_out(packet, state_.step.time, state_.targets_on_own_tile(packet.list, packet.tile));
    } else {
      state_.post(packet);
      agenda.fan_out(packet, state_.step.time, lists.targets(packet.list));
    }
  }
  state_.counts.emitted += emitted_.size();
  emitted_.clear();
}

}  // namespace oscillon
