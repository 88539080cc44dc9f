#pragma once

#include "model/network.hpp"
#include "model/tile.hpp"

namespace oscillon {

/// A whole network in memory, cut into tiles.
class PlacedNetwork final : public TileSource {
 public:
  PlacedNetwork(Network network, const Placement& placement);

  [[nodiscard]] const NetworkShape& shape() const override { return shape_; }
  [[nodiscard]] Tile tile(TileId id) const override;

 private:
  void measure(const Placement& placement);

  Network network_;
  Jagged<NodeId> nodes_by_tile_;
  Jagged<Inlet> inlets_by_tile_;
  NetworkShape shape_;
};

}  // namespace oscillon
