#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "model/random.hpp"
#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// To whom a tile sends; docs/fabrics.md explains each.
enum class Pattern { kUniform, kTranspose, kComplement, kReverse, kShuffle, kTornado, kNeighbor, kHotspot };

/// Each living tile sends events as a Poisson process.
class Traffic {
 public:
  /// `rate_mhz` is the events a microsecond from each tile. The fanout is less than the number of living
  /// tiles, and 1 unless the pattern is uniform. Refuses a pattern that the map's tiles cannot form.
  Traffic(const FabricMap& map, Pattern pattern, double rate_mhz, TileId fanout, std::uint64_t seed);

  /// Its source is the number of its tile.
  [[nodiscard]] const FabricEvent& event() const { return event_; }
  [[nodiscard]] std::span<const Destination> destinations() const { return destinations_; }
  void advance();

 private:
  void draw_destinations(TileId sender, std::uint64_t bits);

  Pattern pattern_;
  std::vector<TileId> senders_;
  /// By tile, if the pattern is a permutation.
  std::vector<TileId> partners_;
  TileId fanout_;
  /// In picoseconds, between the events of all tiles together.
  double mean_gap_ = 0;
  RandomStream stream_;
  std::uint64_t drawn_ = 0;
  double time_ = 0;
  FabricEvent event_{};
  std::vector<Destination> destinations_;
  std::vector<bool> is_chosen_;
};

}  // namespace oscillon
