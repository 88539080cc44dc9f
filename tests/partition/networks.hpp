#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "model/network.hpp"
#include "model/random.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

using Edges = std::vector<std::pair<NodeId, NodeId>>;

/// Each node feeds one neighbour list, with the far ends of the edges that start at it.
inline Network wired(NodeId nodes, Edges edges) {
  std::ranges::sort(edges);
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  Network network;
  network.lists = Jagged<Target>::grouped(nodes, [&](auto add) {
    for (const auto& [from, to] : edges) add(from, Target{to, 1});
  });
  network.neighbour_lists = nodes;
  for (NodeId node = 0; node < nodes; ++node) {
    network.outlets.items.push_back(node);
    network.end_node(0);
  }
  return network;
}

inline Edges random_edges(NodeId nodes, std::uint64_t count, std::uint64_t seed) {
  Edges edges;
  for (std::uint64_t edge = 0; edge < count; ++edge) {
    edges.emplace_back(uniform_below(subdraw(seed, 2 * edge), nodes),
                       uniform_below(subdraw(seed, 2 * edge + 1), nodes));
  }
  return edges;
}

/// Renames the nodes so that their ids tell nothing. The count must not be a multiple of 7919.
inline Edges scattered(NodeId nodes, Edges edges) {
  for (auto& [from, to] : edges) {
    from = from * 7919 % nodes;
    to = to * 7919 % nodes;
  }
  return edges;
}

inline Edges grid_in_rows(NodeId side) {
  Edges edges;
  for (NodeId node = 0; node < side * side; ++node) {
    if (node % side != 0) edges.emplace_back(node - 1, node);
    if (node >= side) edges.emplace_back(node - side, node);
  }
  return edges;
}

inline Edges grid(NodeId side) {
  return scattered(side * side, grid_in_rows(side));
}

inline FabricSpec tree(std::uint32_t arity) {
  FabricSpec fabric;
  fabric.arity = arity;
  return fabric;
}

inline FabricSpec shaped(Topology topology) {
  FabricSpec fabric;
  fabric.topology = topology;
  return fabric;
}

}  // namespace oscillon
