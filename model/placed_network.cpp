#include "model/placed_network.hpp"

#include <utility>

#include "model/parallel.hpp"

namespace oscillon {

PlacedNetwork::PlacedNetwork(Network network, const Placement& placement, std::uint32_t threads) {
  const NodeId nodes = network.size();
  threads = threads_for(nodes, threads);
  nodes_by_tile_ = grouped_in_parallel<NodeId>(placement.tiles, threads, [&](std::uint32_t part, auto add) {
    const auto [first, last] = stretch_of(nodes, part, threads);
    for (NodeId node = first; node < last; ++node) add(placement.tile_of[node], node);
  });
  const std::vector<NodeId>& order = nodes_by_tile_.items;
  // Each old table goes before the next new one is made.
  settings_ = reordered(std::exchange(network.settings, {}), order, threads);
  outlets_ = reordered(std::exchange(network.outlets, {}), order, threads);
  rules_.resize(nodes);
  for_each_in_parallel(nodes, threads, [&](std::uint32_t row) { rules_[row] = network.rules[order[row]]; });
  find_inlets(network.lists, placement, threads);
  shape_.nodes = nodes;
  shape_.variables = network.variables;
  measure(network.lists, threads);
}

void PlacedNetwork::find_inlets(const Jagged<Target>& lists, const Placement& placement,
                                std::uint32_t threads) {
  std::vector<std::uint32_t> index_of(placement.tile_of.size());
  for_each_in_parallel(placement.tiles, threads, [&](TileId tile) {
    std::uint32_t index = 0;
    for (const NodeId node : nodes_by_tile_[tile]) index_of[node] = index++;
  });
  inlets_by_tile_ = grouped_in_parallel<Inlet>(placement.tiles, threads, [&](std::uint32_t part, auto add) {
    const auto [first, last] = rows_of(lists, part, threads);
    for (ListId list = first; list < last; ++list) {
      for (const Target target : lists[list]) {
        add(placement.tile_of[target.node], Inlet{list, index_of[target.node], target.port});
      }
    }
  });
}

void PlacedNetwork::measure(const Jagged<Target>& lists, std::uint32_t threads) {
  shape_.lists = lists.size();
  shape_.tiles.resize(nodes_by_tile_.size());
  std::vector<std::uint64_t> cut_connections(threads);
  in_parallel(threads, [&](std::uint32_t part) {
    // Counting by list keeps the work linear where thousands of outlets share thousands of targets.
    std::vector<std::uint32_t> targets_on_tile(lists.size());
    std::uint64_t cut = 0;
    const auto [first, last] = rows_of(inlets_by_tile_, part, threads);
    for (TileId tile = first; tile < last; ++tile) {
      TileSize size{.nodes = nodes_by_tile_[tile].size(), .inlets = inlets_by_tile_[tile].size()};
      for (const Inlet inlet : inlets_by_tile_[tile]) ++targets_on_tile[inlet.list];
      for (std::uint32_t row = nodes_by_tile_.starts[tile]; row < nodes_by_tile_.starts[tile + 1]; ++row) {
        for (const ListId list : outlets_[row]) {
          ++size.outlets;
          size.connections += lists[list].size();
          cut += lists[list].size() - targets_on_tile[list];
        }
      }
      for (const Inlet inlet : inlets_by_tile_[tile]) targets_on_tile[inlet.list] = 0;
      shape_.tiles[tile] = size;
    }
    cut_connections[part] = cut;
  });
  for (const std::uint64_t cut : cut_connections) shape_.cut_connections += cut;
  for (const TileSize& size : shape_.tiles) shape_.connections += size.connections;
}

Tile PlacedNetwork::tile(TileId id) const {
  Tile tile;
  tile.nodes.assign(nodes_by_tile_[id].begin(), nodes_by_tile_[id].end());
  for (std::uint32_t row = nodes_by_tile_.starts[id]; row < nodes_by_tile_.starts[id + 1]; ++row) {
    tile.rules.push_back(rules_[row]);
    tile.settings.push_row(settings_[row]);
    tile.outlets.push_row(outlets_[row]);
  }
  tile.inlets.assign(inlets_by_tile_[id].begin(), inlets_by_tile_[id].end());
  return tile;
}

}  // namespace oscillon
