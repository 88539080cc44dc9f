#include "router/load/open_loop.hpp"

#include <bit>

namespace oscillon {
namespace {

/// Bounds the memory for events that wait to be run, however far the horizon is.
constexpr std::uint32_t kMostSentAhead = 4096;

}  // namespace

OpenLoop::OpenLoop(const Flights& flights) : flights_(flights) {
  start_empty();
}

void OpenLoop::start_empty() {
  if (flights_.map().is_rate_limited()) {
    routers_.emplace(flights_, std::vector<TileId>{0, flights_.map().tiles()}, 0);
  } else {
    walker_.emplace(flights_);
  }
}

void OpenLoop::send(const FabricEvent& event, TileId from, std::span<const Destination> destinations) {
  if (routers_) {
    const auto step = static_cast<Time>(std::bit_floor(static_cast<std::uint64_t>(routers_->horizon())));
    if (const Time stop = event.time & -step; stop > now_) run(stop);
    if (++sent_since_run_ > kMostSentAhead) run(event.time);
    routers_->send(event, from, destinations);
  } else if (!flights_.map().links().empty()) {
    walker_->carry(event, from, destinations, nullptr);
  }
}

void OpenLoop::run(Time until) {
  now_ = until;
  sent_since_run_ = 0;
  if (!routers_) return;
  routers_->run(until, nullptr);
  routers_->deliveries().clear();
}

void OpenLoop::start_tally(Time now) {
  run(now);
  const auto states = routers_ ? routers_->save(now) : std::map<TileId, RouterState>();
  start_empty();
  for (const auto& [tile, state] : states) routers_->restore(now, state);
}

}  // namespace oscillon
