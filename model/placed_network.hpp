#pragma once

#include "model/network.hpp"
#include "model/tile.hpp"

namespace oscillon {

/// A whole network in memory, cut into tiles.
class PlacedNetwork final : public TileSource {
 public:
  PlacedNetwork(Network network, const Placement& placement, std::uint32_t threads = 1);

  [[nodiscard]] const NetworkShape& shape() const override { return shape_; }
  [[nodiscard]] Tile tile(TileId id) const override;

 private:
  void find_inlets(const Jagged<Target>& lists, const Placement& placement, std::uint32_t threads);
  void measure(const Jagged<Target>& lists, std::uint32_t threads);

  Jagged<NodeId> nodes_by_tile_;
  // One entry or row for each of `nodes_by_tile_.items`, so that a tile is read in one stretch.
  std::vector<RuleIndex> rules_;
  Jagged<Word> settings_;
  Jagged<ListId> outlets_;

  Jagged<Inlet> inlets_by_tile_;
  NetworkShape shape_;
};

}  // namespace oscillon
