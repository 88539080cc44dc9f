#include "partition/place.hpp"

#include <numeric>

#include "model/parallel.hpp"
#include "model/random.hpp"
#include "partition/adjacency.hpp"
#include "partition/room.hpp"
#include "partition/tree_partition.hpp"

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

std::vector<NodeId> grown_order(const Adjacency& graph, const Room& room) {
  return breadth_first_order(graph, [&](std::size_t position) {
    return room.in({0, room.tile_at(position) + 1});
  });
}

Placement fill_tiles(const std::vector<NodeId>& order, const Room& room) {
  Placement placement{room.tiles(), std::vector<TileId>(order.size())};
  TileId tile = 0;
  for (NodeId position = 0; position < order.size(); ++position) {
    while (room.in({0, tile + 1}) <= position) ++tile;
    placement.tile_of[order[position]] = tile;
  }
  return placement;
}

}  // namespace

Placement place(const Network& network, const FabricSpec& fabric, const Tiling& tiling,
                PlacementMethod method, const StageProgress& progress, std::uint32_t threads) {
  const NodeId nodes = network.size();
  if (nodes == 0) return {};
  if (fabric.topology == Topology::kIdeal) return {1, std::vector<TileId>(nodes)};
  const Floor floor(fabric, tiling.fabric_tiles(fabric, nodes));
  const Room room(floor, tiling, nodes);
  if (room.open_tiles({0, room.tiles()}) == 1)
    return {room.tiles(), std::vector<TileId>(nodes, room.tile_at(0))};
  threads = threads_for(nodes, threads);
  if (progress) progress(kPlacingStage, 0);
  switch (method) {
    case PlacementMethod::kLinear:
      return fill_tiles(id_order(nodes), room);
    case PlacementMethod::kRandom:
      return fill_tiles(random_order(nodes), room);
    case PlacementMethod::kQuick:
      return fill_tiles(grown_order(neighbour_graph(network, threads), room), room);
    case PlacementMethod::kPartition:
      break;
  }
  const Halving first_half = [&](TileRange block) { return floor.first_half(block); };
  return {room.tiles(), partition_down_tree(neighbour_graph(network, threads), {floor, room, first_half},
                                            progress, threads)};
}

}  // namespace oscillon
