#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "model/tile.hpp"
#include "partition/adjacency.hpp"

namespace oscillon {

/// Some nodes and the edges among them, bound for a block of tiles.
struct Piece {
  WeightedGraph graph;
  /// The id in the network of each node of `graph`.
  std::vector<NodeId> nodes;
  TileRange block{};

  [[nodiscard]] TileId tiles() const { return block.last - block.first; }
};

/// Shares out a piece's nodes, and drops the edges between the sides.
void share_out(const Piece& piece, const Sides& sides, std::uint32_t threads, std::array<Piece, 2>& halves);

}  // namespace oscillon
