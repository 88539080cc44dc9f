#pragma once

#include <cstdint>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// What follows from a fabric's shape alone.
struct FabricSurvey {
  std::uint32_t routers = 0;
  std::vector<std::uint64_t> links_by_level;
  /// At zero load in picoseconds, over all pairs of different living tiles, or over a sample of them.
  bool is_sampled = false;
  Time least_latency = 0;
  double mean_latency = 0;
  Time most_latency = 0;
  /// The packets a microsecond that can pass from one half of the tiles to the other; it may be infinite.
  double bisection_mhz = 0;
  /// The same, with each link held to what its credits allow.
  double bisection_by_credits_mhz = 0;
};

/// The packets a microsecond that the credits of one lane allow, or its rate if that is less; it may be
/// infinite.
double rate_by_credits(const FabricMap& map, const LinkSpec& link);

/// The map has links, and two tiles or more.
FabricSurvey survey_of(const FabricMap& map);

}  // namespace oscillon
