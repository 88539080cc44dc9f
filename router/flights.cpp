#include "router/flights.hpp"

#include <cmath>

namespace oscillon {

Flights::Flights(const FabricSpec& fabric, TileId tiles, const Noise& noise, std::uint64_t seed)
    : map_(std::make_shared<const FabricMap>(fabric, tiles)),
      distances_(*map_),
      has_lossy_links_(map_->is_lossy()),
      delay_(noise.delay),
      loss_threshold_(static_cast<std::uint64_t>(noise.loss * 0x1p32)),
      stream_(seed, Purpose::kDelivery) {
  for (const LinkSpec& settings : map_->settings())
    losing_draws_.push_back(static_cast<std::uint64_t>(std::ceil(settings.loss * 0x1p53)));
}

bool Flights::route_loses(std::uint64_t key, TileId from, TileId to) const {
  if (from == to && !map_->spec().routes_local) return false;
  return !map_->follow_route(from, to,
                             [&](Channel channel) { return !link_loses(key, link_of(channel), to); });
}

}  // namespace oscillon
