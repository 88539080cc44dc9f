#include "model/placed_network.hpp"

#include <utility>

namespace oscillon {

PlacedNetwork::PlacedNetwork(Network network, const Placement& placement) : network_(std::move(network)) {
  nodes_by_tile_ = Jagged<NodeId>::grouped(placement.tiles, [&](auto add) {
    for (NodeId node = 0; node < network_.size(); ++node) add(placement.tile_of[node], node);
  });
  std::vector<std::uint32_t> index_of(network_.size());
  for (TileId tile = 0; tile < placement.tiles; ++tile) {
    std::uint32_t index = 0;
    for (const NodeId node : nodes_by_tile_[tile]) index_of[node] = index++;
  }
  inlets_by_tile_ = Jagged<Inlet>::grouped(placement.tiles, [&](auto add) {
    for (ListId list = 0; list < network_.lists.size(); ++list) {
      for (const Target target : network_.lists[list]) {
        add(placement.tile_of[target.node], Inlet{list, index_of[target.node], target.port});
      }
    }
  });
  measure(placement);
  network_.lists = {};
}

void PlacedNetwork::measure(const Placement& placement) {
  shape_.nodes = network_.size();
  shape_.variables = network_.variables;
  shape_.lists = network_.lists.size();
  // Counting by list keeps the work linear where thousands of outlets share thousands of targets.
  std::vector<std::uint32_t> targets_on_tile(shape_.lists);
  for (TileId tile = 0; tile < placement.tiles; ++tile) {
    TileSize size{.nodes = nodes_by_tile_[tile].size(), .inlets = inlets_by_tile_[tile].size()};
    for (const Inlet inlet : inlets_by_tile_[tile]) ++targets_on_tile[inlet.list];
    for (const NodeId node : nodes_by_tile_[tile]) {
      for (const ListId list : network_.outlets[node]) {
        ++size.outlets;
        size.connections += network_.lists[list].size();
        shape_.cut_connections += network_.lists[list].size() - targets_on_tile[list];
      }
    }
    for (const Inlet inlet : inlets_by_tile_[tile]) targets_on_tile[inlet.list] = 0;
    shape_.connections += size.connections;
    shape_.tiles.push_back(size);
  }
}

Tile PlacedNetwork::tile(TileId id) const {
  Tile tile;
  for (const NodeId node : nodes_by_tile_[id]) {
    tile.nodes.push_back(node);
    tile.rules.push_back(network_.rules[node]);
    tile.settings.push_row(network_.settings[node]);
    tile.outlets.push_row(network_.outlets[node]);
  }
  tile.inlets.assign(inlets_by_tile_[id].begin(), inlets_by_tile_[id].end());
  return tile;
}

}  // namespace oscillon
