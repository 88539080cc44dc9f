#pragma once

#include <cstdint>

#include "router/figures/figures.hpp"
#include "router/flights.hpp"
#include "router/load/traffic.hpp"

namespace oscillon {

struct LoadPlan {
  TileId fanout = 1;
  /// How long the warm-up and the measurement last, in the mean gaps between one tile's events.
  std::uint64_t warm_up = 1000;
  std::uint64_t events = 1000;
  std::uint64_t seed = 1;
  Pattern pattern = Pattern::kUniform;

  /// Whether model time lasts for it.
  [[nodiscard]] bool fits(double rate_mhz) const;
};

/// A row of the load-latency table; docs/fabrics.md explains each member.
struct LoadPoint {
  double rate_mhz;
  double offered_mhz;
  double carried_mhz;
  double mean_latency_ns;
  double p99_latency_ns;
  std::uint64_t dropped;
  double max_utilization;
  std::uint64_t max_queue;
  /// False if the fabric was still filling up.
  bool settled;
  double max_stall;
  /// The share of the events that full queues lost.
  double turned_away;
  Diagnosis diagnosis;
};

LoadPoint measure_load(const Flights& flights, const LoadPlan& plan, double rate_mhz);

}  // namespace oscillon
