#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/tile.hpp"
#include "router/topology/fabric_spec.hpp"

// Each node's tile, from 0, one a line, as METIS writes a partition.

namespace oscillon {

/// What a placement must keep to.
struct PlacementTerms {
  NodeId nodes;
  /// Tiles are numbered below this.
  TileId tiles;
  /// The most nodes on a tile.
  std::optional<std::uint32_t> tile_size = std::nullopt;
  /// Otherwise the fabric ends at the highest tile that is named, which changes the faults that are drawn.
  bool takes_all_tiles = false;
};

/// The tile of each node. Refuses those that are dead in this fabric.
std::vector<TileId> read_placement(const std::string& path, const FabricSpec& fabric,
                                   const PlacementTerms& terms);

std::vector<TileId> tiles_of_nodes(const TileSource& network);

/// To a new file, or for `-` to standard output.
void write_placement(const std::vector<TileId>& tile_of, const std::string& path);

}  // namespace oscillon
