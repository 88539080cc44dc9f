#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "router/figures/bottleneck.hpp"
#include "router/figures/link_history.hpp"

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
  /// The same for having a packet ready and no credit.
  double max_stall = 0;
  std::uint64_t source_drops = 0;
  std::uint64_t buffer_drops = 0;
  /// By row of the history, if there is one: packets a cycle on the busiest in its busiest interval.
  std::vector<double> interval_loads{};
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
  /// The station that has so many; empty if none has any.
  std::string fullest_table;
  /// Packets that a router took in.
  std::uint64_t lookups = 0;
  /// Events, counted at targets, that full queues lost.
  std::uint64_t turned_away = 0;
  Diagnosis diagnosis;
  /// The cycles in a row of the history; 0 if there is none.
  Cycle interval_cycles = 0;
  /// By link, if there is: packets a cycle in its busiest interval.
  std::vector<double> peak_loads;
};

/// The tally covers so many cycles, each of length `cycle`.
FabricFigures figures_of(const FabricMap& map, const FabricTally& tally, Cycle cycles, Time cycle);
/// Adds the loads by interval. The history holds the whole intervals among those cycles.
void add_intervals(FabricFigures& figures, const FabricMap& map, const FabricTally& tally, Cycle cycles,
                   LinkHistory history, Cycle interval);
/// The figures of one link, without its energy.
LinkFigures figures_of_link(const FabricMap& map, const FabricTally& tally, LinkId link, Cycle cycles,
                            Time cycle);

}  // namespace oscillon
