#include "partition/tree_partition.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "partition/bisection.hpp"

namespace oscillon {
namespace {

/// Some nodes and the edges among them, bound for a run of tiles.
struct Piece {
  WeightedGraph graph;
  /// The id in the network of each node of `graph`.
  std::vector<NodeId> nodes;
  TileId first_tile = 0;
  TileId tiles = 0;
};

/// Renumbers the nodes so that neighbours lie close in memory, which every later pass gains by.
Piece whole(Adjacency&& graph, TileId tiles, const std::function<void()>& pulse) {
  constexpr std::uint32_t kNodesInCache = 2048;
  const Adjacency by_id = std::move(graph);
  Piece piece;
  piece.tiles = tiles;
  pulse();
  piece.nodes = breadth_first_order(by_id, kNodesInCache);
  pulse();
  piece.graph.adjacency = renumbered(by_id, piece.nodes);
  return piece;
}

/// Shares out a piece's nodes, and drops the edges between the sides.
void share_out(const Piece& piece, const Sides& sides, std::array<Piece, 2>& halves) {
  std::vector<NodeId> index_of(sides.size());
  std::array<std::size_t, 2> arcs{};
  for (NodeId node = 0; node < sides.size(); ++node) {
    auto& nodes = halves[sides[node]].nodes;
    index_of[node] = static_cast<NodeId>(nodes.size());
    nodes.push_back(piece.nodes[node]);
    arcs[sides[node]] += piece.graph.adjacency[node].size();
  }
  for (const int side : {0, 1}) {
    halves[side].graph.adjacency.starts.reserve(halves[side].nodes.size() + 1);
    halves[side].graph.adjacency.items.reserve(arcs[side]);
  }
  for (NodeId node = 0; node < sides.size(); ++node) {
    Adjacency& half = halves[sides[node]].graph.adjacency;
    for (const NodeId neighbour : piece.graph.adjacency[node]) {
      if (sides[neighbour] == sides[node]) half.items.push_back(index_of[neighbour]);
    }
    half.end_row();
  }
}

/// Each of about log2(tiles) rounds of halving passes over every tile's nodes.
double effort(TileId tiles) {
  return tiles * std::log2(tiles);
}

}  // namespace

std::vector<TileId> partition_down_tree(Adjacency graph, TileId tiles, std::uint32_t tile_size,
                                        const Halving& first_half, const StageProgress& progress) {
  double effort_spent = 0;
  const std::function<void()> pulse = [&] {
    if (progress) progress(kPlacingStage, std::min(effort_spent / effort(tiles), 1.0));
  };
  std::vector<TileId> tile_of(graph.size());
  std::vector<Piece> pending;
  pending.push_back(whole(std::move(graph), tiles, pulse));
  while (!pending.empty()) {
    const Piece piece = std::move(pending.back());
    pending.pop_back();
    if (piece.tiles == 1) {
      for (const NodeId node : piece.nodes) tile_of[node] = piece.first_tile;
      continue;
    }
    std::array<Piece, 2> halves;
    halves[0].first_tile = piece.first_tile;
    halves[0].tiles = first_half(piece.first_tile, piece.tiles);
    halves[1].first_tile = piece.first_tile + halves[0].tiles;
    halves[1].tiles = piece.tiles - halves[0].tiles;
    const Capacities capacities{std::uint64_t{halves[0].tiles} * tile_size,
                                std::uint64_t{halves[1].tiles} * tile_size};
    share_out(piece, bisect(piece.graph, capacities, pulse), halves);
    effort_spent += effort(piece.tiles) - effort(halves[0].tiles) - effort(halves[1].tiles);
    for (Piece& half : halves) pending.push_back(std::move(half));
  }
  return tile_of;
}

}  // namespace oscillon
