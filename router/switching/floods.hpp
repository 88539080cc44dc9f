#pragma once

#include <map>
#include <span>
#include <utility>
#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// Keeps a flood's destinations few, so that a waiting packet does not take memory for every tile.
///
/// Of the living tiles in the order of their places, neighbours that it reaches in vain form a *run*. One
/// destination stands for the run: its last tile, with the number of the others as its `first_inlet`.
/// Checkpoints keep runs, so the order of places is part of their format.
class Floods {
 public:
  /// The map must outlive it.
  explicit Floods(const FabricMap& map);

  /// As FabricMap::find_addressees, but with runs, and in the order of places.
  void find_addressees(TileId from, std::span<const Destination> destinations,
                       std::vector<Destination>& addressees);

  /// Makes the runs as long as can be, and brings them into the order of places.
  void fold(std::vector<Destination>& destinations) const;
  /// One for each tile, in order of tile.
  [[nodiscard]] std::vector<Destination> unfolded(std::span<const Destination> destinations) const;

  [[nodiscard]] RoutePlace first_place(const Destination& run) const { return living_[first_index(run)]; }
  /// Takes from a run its tiles up to this place, which is at or after its first, and before its last.
  Destination cut_off(Destination& run, RoutePlace last) const;

 private:
  // Among the living tiles.
  [[nodiscard]] std::uint32_t last_index(const Destination& run) const {
    return living_up_to_[map_.place_of(run.tile)] - 1;
  }
  [[nodiscard]] std::uint32_t first_index(const Destination& run) const {
    return last_index(run) - (run.targets == 0 ? run.first_inlet : 0);
  }
  [[nodiscard]] Destination run_of(std::uint32_t first, std::uint32_t last) const {
    return {map_.tile_at(living_.at(last)), last - first, 0};
  }
  const std::vector<Destination>& runs_of(TileRange flooded);

  const FabricMap& map_;
  std::vector<RoutePlace> living_;
  /// By place, which it counts too.
  std::vector<std::uint32_t> living_up_to_;
  std::map<std::pair<TileId, TileId>, std::vector<Destination>> known_runs_;
  std::vector<Destination> exceptions_;
};

}  // namespace oscillon
