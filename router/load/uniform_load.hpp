#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "router/flights.hpp"

namespace oscillon {

/// Each tile sends events as a Poisson process, each to so many distinct other tiles, drawn uniformly.
class UniformTraffic {
 public:
  /// `rate_mhz` is the events a microsecond from each tile. The fanout is less than the number of tiles.
  UniformTraffic(TileId tiles, double rate_mhz, TileId fanout, std::uint64_t seed);

  /// Its source is the number of its tile.
  [[nodiscard]] const FabricEvent& event() const { return event_; }
  [[nodiscard]] std::span<const Destination> destinations() const { return destinations_; }
  void advance();

 private:
  TileId tiles_;
  TileId fanout_;
  /// In picoseconds, between the events of all tiles together.
  double mean_gap_;
  RandomStream stream_;
  std::uint64_t drawn_ = 0;
  double time_ = 0;
  FabricEvent event_{};
  std::vector<Destination> destinations_;
  std::vector<bool> is_chosen_;
};

struct LoadPlan {
  TileId fanout = 1;
  /// How long the warm-up and the measurement last, in the mean gaps between one tile's events.
  std::uint64_t warm_up = 1000;
  std::uint64_t events = 1000;
  std::uint64_t seed = 1;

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
};

LoadPoint measure_load(const Flights& flights, const LoadPlan& plan, double rate_mhz);

}  // namespace oscillon
