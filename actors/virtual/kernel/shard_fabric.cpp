// How a Shard deals with a fabric that has to see each event.

#include <utility>

#include "actors/virtual/kernel/shard.hpp"

namespace oscillon {

void Shard::open_gateway(std::unique_ptr<Gateway> gateway) {
  gateway_ = std::move(gateway);
  routers_ = gateway_->routers ? &*gateway_->routers : nullptr;
  tables_.inlet_at = BigVector<std::uint32_t>();
}

SparseTally Shard::gateway_tally() const {
  if (!gateway_) return {};
  return routers_ != nullptr ? routers_->tally() : gateway_->walker->tally();
}

bool Shard::hand_to_fabric(const NodeHead& node, Word& outlet, Port port, Port code) {
  const FabricEvent event{node.id, node.emissions, step_.time, port, code};
  const TileId tile = flights_.distances().tile_at(node.tile);
  const std::span<const Destination> destinations = gateway_->routes[outlet & tables_.list_mask];
  if (routers_ != nullptr) {
    routers_->send(event, tile, destinations);
  } else if (log_packets_ || gateway_->walker->may_lose(event, tile, destinations)) {
    return gateway_->walker->carry(event, tile, destinations, log_packets_ ? &log_.packets : nullptr);
  } else {
    count_at(node, outlet);
  }
  return false;
}

std::pair<std::uint32_t, std::uint32_t> Shard::targets_on_own_tile(const Packet& packet) const {
  if (flights_.map().spec().routes_local) return {0, 0};
  const std::span<const Destination> destinations = gateway_->routes[packet.list];
  const TileId tile = flights_.distances().tile_at(packet.tile);
  const auto own = std::ranges::lower_bound(destinations, tile, {}, &Destination::tile);
  if (own == destinations.end() || own->tile != tile) return {0, 0};
  const std::uint32_t first = tables_.inlet_starts[tile - tiles_.first] + own->first_inlet;
  return {first, first + own->targets};
}

void Shard::run_routers(Time until) {
  routers_->look_next_at(cycle_end_);
  routers_->run(until, log_packets_ ? &log_.packets : nullptr);
  queue_deliveries();
}

void Shard::queue_deliveries() {
  for (const auto& [arrival, event, to] : routers_->deliveries()) {
    const std::uint32_t first = tables_.inlet_starts[to.tile - tiles_.first] + to.first_inlet;
    if (!flights_.has_noise()) {
      for (std::uint32_t done = 0; done < to.targets; done += Arrival::kMaxCount) {
        const std::uint32_t count = std::min(to.targets - done, Arrival::kMaxCount);
        arrivals_.push(
            Arrival::at_run(arrival, event.source, event.emission, first + done, count, event.code));
      }
      continue;
    }
    const Flights::Dice dice = flights_.dice(event.time, event.source, event.emission);
    for (std::uint32_t entry = first; entry < first + to.targets; ++entry) {
      const std::uint64_t draw =
          Flights::draw_for(dice, tables_.node_at(tables_.lists[entry].target.node).id);
      if (flights_.lost(draw)) {
        ++counts_.dropped;
      } else {
        arrivals_.push(Arrival::at_run(arrival + flights_.delay(draw), event.source, event.emission, entry, 1,
                                       event.code));
      }
    }
  }
  routers_->deliveries().clear();
}

}  // namespace oscillon
