#pragma once

#include <cstdint>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// What follows from a fabric's shape alone.
struct FabricSurvey {
  std::uint32_t routers = 0;
  std::vector<std::uint64_t> links_by_level;
  /// Of a mesh or torus.
  std::uint32_t columns = 0;
  std::uint32_t rows = 0;
  /// At zero load in picoseconds, over all pairs of different tiles.
  Time least_latency = 0;
  double mean_latency = 0;
  Time most_latency = 0;
  /// The packets a microsecond that can pass from one half of the tiles to the other; it may be infinite.
  double bisection_mhz = 0;
};

/// The map has links, and two tiles or more.
FabricSurvey survey_of(const FabricMap& map);

}  // namespace oscillon
