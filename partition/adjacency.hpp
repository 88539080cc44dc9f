#pragma once

#include <cstdint>
#include <functional>
#include <vector>

#include "model/network.hpp"

namespace oscillon {

/// An undirected graph: row i holds the neighbours of node i, each once, and never i itself.
using Adjacency = Jagged<NodeId>;

/// Joins the node that feeds each neighbour list to the list's targets.
Adjacency neighbour_graph(const Network& network, std::uint32_t threads = 1);

/// Every node once, in runs that each grow breadth-first from the lowest node left.
/// One search of the whole graph would fill each run from a single frontier, whose nodes are rarely
/// neighbours. `end_of_run` says where the run ends that holds a position.
std::vector<NodeId> breadth_first_order(const Adjacency& graph,
                                        const std::function<std::size_t(std::size_t)>& end_of_run);

/// The same graph, with node order[i] as node i.
Adjacency renumbered(const Adjacency& graph, const std::vector<NodeId>& order, std::uint32_t threads);

/// Puts the rows of `more` after those of `graph`, as they are.
void append_rows(Adjacency& graph, const Adjacency& more);

/// A graph whose nodes and edges may stand for many. Where a table of weights is empty, each weight is 1.
struct WeightedGraph {
  Adjacency adjacency;
  std::vector<std::uint32_t> node_weights;
  /// Parallel to `adjacency.items`.
  std::vector<std::uint32_t> edge_weights;

  [[nodiscard]] NodeId size() const { return adjacency.size(); }
  [[nodiscard]] std::uint32_t weight(NodeId node) const {
    return node_weights.empty() ? 1 : node_weights[node];
  }

  /// Calls visit(neighbour, weight of the edge).
  template <class Visit>
  void for_each_edge(NodeId node, Visit visit) const {
    const std::uint32_t end = adjacency.starts[node + 1];
    for (std::uint32_t arc = adjacency.starts[node]; arc < end; ++arc) {
      visit(adjacency.items[arc], edge_weights.empty() ? 1 : edge_weights[arc]);
    }
  }
};

/// The side of a bisection, 0 or 1, that each node is on.
using Sides = std::vector<std::uint8_t>;

}  // namespace oscillon
