#pragma once

#include <span>
#include <vector>

#include "actors/transport/mail_routes.hpp"
#include "router/flights.hpp"

// How long one worker can run without hearing from another. Worker w runs tiles [bounds[w], bounds[w + 1]).

namespace oscillon {

/// The least between any two of these workers.
Time least_lookahead(const Flights& flights, std::span<const TileId> bounds);

/// How often the ranks exchange.
struct Cadence {
  /// The model time from one beat to the next, which is the same on all: half the least lookahead.
  Time window;
  /// Whether even the shortest window leaves mail no time to travel.
  bool must_flush;
  std::vector<Partner> partners;
};

/// Every rank calls it together. `ranks_fed` have targets of this rank's nodes.
Cadence agree_on_cadence(Transport& transport, const Flights& flights, std::span<const TileId> bounds,
                         std::span<const Rank> ranks_fed);

}  // namespace oscillon
