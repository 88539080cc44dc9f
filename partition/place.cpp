#include "partition/place.hpp"

#include <numeric>

#include "model/random.hpp"
#include "partition/adjacency.hpp"
#include "partition/bisect.hpp"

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

void descend(const Adjacency& graph, const std::vector<NodeId>& nodes, TileId first, TileId tiles,
             std::uint64_t arity, std::uint64_t tile_size, std::vector<TileId>& tile_of) {
  if (tiles == 1) {
    for (const NodeId node : nodes) tile_of[node] = first;
    return;
  }
  std::uint64_t span = 1;
  while (span * arity < tiles) span *= arity;
  const auto left = static_cast<TileId>((tiles + span - 1) / span / 2 * span);
  const auto sides = bisect(graph, left * tile_size, (tiles - left) * tile_size);
  for (const int side : {0, 1}) {
    std::vector<NodeId> members;
    std::vector<NodeId> index(graph.size());
    for (NodeId node = 0; node < graph.size(); ++node) {
      index[node] = static_cast<NodeId>(members.size());
      if (sides[node] == side) members.push_back(nodes[node]);
    }
    Adjacency half;
    for (NodeId node = 0; node < graph.size(); ++node) {
      if (sides[node] != side) continue;
      for (const NodeId neighbour : graph[node]) {
        if (sides[neighbour] == side) half.items.push_back(index[neighbour]);
      }
      half.end_row();
    }
    descend(half, members, first + side * left, side == 0 ? left : tiles - left, arity, tile_size, tile_of);
  }
}

}  // namespace

Placement place(const Network& network, const FabricSpec& fabric, std::uint32_t tile_size,
                PlacementMethod method, const StageProgress& progress) {
  const NodeId nodes = network.size();
  if (nodes == 0) return {};
  if (fabric.topology == Topology::kIdeal || nodes <= tile_size) return {1, std::vector<TileId>(nodes)};
  if (tile_size == 0) throw UserError("a tile must hold at least one node");
  const TileId tiles = (nodes - 1) / tile_size + 1;
  if (progress) progress("placing", 0);
  switch (method) {
    case PlacementMethod::kLinear:
      return {tiles, fill_tiles(id_order(nodes), tile_size)};
    case PlacementMethod::kRandom:
      return {tiles, fill_tiles(random_order(nodes), tile_size)};
    case PlacementMethod::kQuick:
      return {tiles, fill_tiles(breadth_first_order(neighbour_graph(network)), tile_size)};
    case PlacementMethod::kPartition:
      break;
  }
  Placement placement{tiles, std::vector<TileId>(nodes)};
  descend(neighbour_graph(network), id_order(nodes), 0, tiles, fabric.arity, tile_size, placement.tile_of);
  return placement;
}

}  // namespace oscillon
