#pragma once

#include <vector>

#include "model/tile.hpp"
#include "router/figures/tally.hpp"
#include "router/flights.hpp"

namespace oscillon {

struct Sender {
  TileId tile;
  RuleIndex rule;
  std::uint32_t emissions;
  /// Its row of FabricWiring::outlets.
  std::uint32_t row;
};

/// What the fabric needs to know of a placed network.
struct FabricWiring {
  /// By node.
  std::vector<Sender> senders;
  Jagged<ListId> outlets;
  /// By list.
  Jagged<Destination> destinations;
};

FabricWiring read_wiring(const TileSource& tiles);

/// It has only the table entries.
FabricTally count_tables(const Flights& flights, const FabricWiring& wiring);

/// Refuses a fabric whose tables cannot hold the network's routes, and checks that it cannot deadlock.
void require_fit_routes(const Flights& flights, const TileSource& tiles);

}  // namespace oscillon
