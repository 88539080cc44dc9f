#pragma once

#include <optional>
#include <span>

#include "router/switching/route_walker.hpp"
#include "router/switching/switching.hpp"

namespace oscillon {

/// Runs a whole fabric on traffic that does not depend on what arrives.
class OpenLoop {
 public:
  /// The router must outlive it.
  explicit OpenLoop(const Flights& flights);

  /// Events come in order of time, each with its destinations in rising order.
  void send(const FabricEvent& event, TileId from, std::span<const Destination> destinations);
  /// Does all that falls before this time. No earlier event may follow; kNever drains the fabric.
  void run(Time until);
  /// See Switching::look_next_at().
  void look_next_at(Time time) {
    if (routers_) routers_->look_next_at(time);
  }
  /// Runs until `now`, and begins a new tally with the queues as they stand.
  void start_tally(Time now);

  /// Without table entries. With no rate limit, it holds the whole route of each event sent.
  [[nodiscard]] FabricTally tally() const {
    return to_dense(routers_ ? routers_->tally(now_) : walker_->tally());
  }
  /// Counted at targets.
  [[nodiscard]] std::uint64_t events_in_flight() const { return routers_ ? routers_->events_in_flight() : 0; }

 private:
  void start_empty();

  const Flights& flights_;
  /// One of the two.
  std::optional<Switching> routers_;
  std::optional<RouteWalker> walker_;
  Time now_ = 0;
  std::uint32_t sent_since_run_ = 0;
};

}  // namespace oscillon
