// How a Shard deals with a fabric that has to see each event.

#include <cstring>
#include <utility>

#include "actors/virtual/kernel/shard.hpp"

namespace oscillon {
namespace {

/// The routers' mail goes as Packets do: one that gives its length, and then its bytes.
void wrap(std::string_view mail, Pile<Packet>& outbox) {
  const std::uint64_t length = mail.size();
  std::memcpy(&(outbox.append() = {}), &length, sizeof length);
  for (std::size_t done = 0; done < length; done += sizeof(Packet))
    std::memcpy(&(outbox.append() = {}), mail.data() + done, std::min(sizeof(Packet), length - done));
}

std::string_view unwrap(std::span<const Packet>& packets) {
  std::uint64_t length = 0;
  std::memcpy(&length, packets.data(), sizeof length);
  const std::string_view mail(reinterpret_cast<const char*>(packets.data() + 1), length);
  packets = packets.subspan(1 + (length + sizeof(Packet) - 1) / sizeof(Packet));
  return mail;
}

}  // namespace

void Shard::open_gateway(std::unique_ptr<Gateway> gateway) {
  gateway_ = std::move(gateway);
  routers_ = gateway_->routers ? &*gateway_->routers : nullptr;
  tables_.inlet_at = BigVector<std::uint32_t>();
}

FabricTally Shard::gateway_tally() const {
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
  routers_->run(until, log_packets_ ? &log_.packets : nullptr);
  queue_deliveries();
  for (WorkerId worker = 0; worker < outboxes_.size(); ++worker) {
    std::string& mail = routers_->mail_for(worker);
    if (!mail.empty()) wrap(mail, outboxes_[worker]);
    mail.clear();
  }
}

void Shard::accept_mail_for_routers(std::span<const Packet> packets) {
  while (!packets.empty()) routers_->take_in(unwrap(packets));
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
