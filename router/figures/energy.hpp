#pragma once

#include "router/figures/figures.hpp"

namespace oscillon {

/// In joules.
struct Energy {
  double links = 0;
  double lookups = 0;
  double nodes = 0;
  double idle = 0;

  [[nodiscard]] double total() const { return links + lookups + nodes + idle; }
};

/// What the nodes did over the time that a fabric's figures cover.
struct NodeWork {
  double ticks;
  std::uint64_t deliveries;
  double picoseconds;
};

inline Energy energy_of(const FabricMap& map, const FabricFigures& figures, const NodeWork& work) {
  const EnergySpec& costs = map.spec().energy;
  constexpr double kPico = 1e12;
  return {figures.all.energy_joules, static_cast<double>(figures.lookups) * costs.lookup_pj / kPico,
          (work.ticks * costs.tick_pj + static_cast<double>(work.deliveries) * costs.delivery_pj) / kPico,
          costs.tile_static_mw / 1e3 * map.living_tiles() * work.picoseconds / kPico};
}

}  // namespace oscillon
