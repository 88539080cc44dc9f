#pragma once

#include <cstdint>
#include <vector>

#include "router/figures/tally.hpp"
#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// Of some links.
struct LinkFigures {
  std::uint64_t links = 0;
  std::uint64_t packets = 0;
  std::uint64_t dropped = 0;
  /// Packets a cycle on the busiest.
  double max_link_load = 0;
  /// The greatest share of its time that one spent sending; 0 with no rate limit.
  double max_utilization = 0;
  std::uint64_t max_queue = 0;
  double energy_joules = 0;
};

/// What a run says of its fabric; docs/fabrics.md explains each member.
struct FabricFigures {
  LinkFigures all;
  std::vector<LinkFigures> levels;
  std::uint64_t filtered = 0;
  /// The latencies are those of so many arrivals at tiles.
  std::uint64_t arrivals = 0;
  double mean_latency_cycles = 0;
  double p99_latency_cycles = 0;
  std::uint64_t max_table_entries = 0;
};

/// The tally covers so many cycles, each of length `cycle`.
FabricFigures figures_of(const FabricMap& map, const FabricTally& tally, Cycle cycles, Time cycle);
/// The same for one link, without its energy.
LinkFigures figures_of_link(const FabricMap& map, const FabricTally& tally, LinkId link, Cycle cycles,
                            Time cycle);

}  // namespace oscillon
