#include "partition/place.hpp"

#include <numeric>

#include "model/parallel.hpp"
#include "model/random.hpp"
#include "partition/adjacency.hpp"
#include "partition/tree_partition.hpp"
#include "router/topology/grid.hpp"

namespace oscillon {
namespace {

std::vector<NodeId> id_order(NodeId nodes) {
  std::vector<NodeId> order(nodes);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

/// Not std::shuffle, whose result differs between standard libraries.
std::vector<NodeId> random_order(NodeId nodes) {
  const std::uint64_t key = RandomStream(0, Purpose::kPlacement).draw(0).first;
  auto order = id_order(nodes);
  for (NodeId left = nodes; left > 1; --left) {
    std::swap(order[left - 1], order[uniform_below(subdraw(key, left), left)]);
  }
  return order;
}

std::vector<TileId> fill_tiles(const std::vector<NodeId>& order, std::uint32_t tile_size) {
  std::vector<TileId> tile_of(order.size());
  for (NodeId position = 0; position < order.size(); ++position)
    tile_of[order[position]] = position / tile_size;
  return tile_of;
}

Halving halving_of(const FabricSpec& fabric, TileId all_tiles) {
  if (fabric.is_grid())
    return [grid = Grid(fabric.width, all_tiles)](TileId first, TileId tiles) {
      return grid.first_half(first, tiles);
    };
  if (fabric.topology == Topology::kBus) return [](TileId /*first*/, TileId tiles) { return tiles / 2; };
  // The whole subtrees of the highest level that come closest to half.
  return [arity = fabric.arity](TileId /*first*/, TileId tiles) {
    std::uint64_t subtree = 1;
    while (subtree * arity < tiles) subtree *= arity;
    return static_cast<TileId>((tiles + subtree - 1) / (2 * subtree) * subtree);
  };
}

}  // namespace

Placement place(const Network& network, const FabricSpec& fabric, std::uint32_t tile_size,
                PlacementMethod method, const StageProgress& progress, std::uint32_t threads) {
  const NodeId nodes = network.size();
  if (nodes == 0) return {};
  if (fabric.topology == Topology::kIdeal || nodes <= tile_size) return {1, std::vector<TileId>(nodes)};
  if (tile_size == 0) throw UserError("a tile must hold at least one node");
  const TileId tiles = (nodes - 1) / tile_size + 1;
  threads = threads_for(nodes, threads);
  if (progress) progress(kPlacingStage, 0);
  switch (method) {
    case PlacementMethod::kLinear:
      return {tiles, fill_tiles(id_order(nodes), tile_size)};
    case PlacementMethod::kRandom:
      return {tiles, fill_tiles(random_order(nodes), tile_size)};
    case PlacementMethod::kQuick:
      return {tiles,
              fill_tiles(breadth_first_order(neighbour_graph(network, threads), tile_size), tile_size)};
    case PlacementMethod::kPartition:
      break;
  }
  return {tiles, partition_down_tree(neighbour_graph(network, threads), tiles, tile_size,
                                     halving_of(fabric, tiles), progress, threads)};
}

}  // namespace oscillon
