#pragma once

#include <vector>

#include "model/network.hpp"

namespace oscillon {

/// An undirected graph: row i holds the neighbours of node i, each once, and never i itself.
using Adjacency = Jagged<NodeId>;

/// Joins the node that feeds each neighbour list to the list's targets.
Adjacency neighbour_graph(const Network& network);

/// Every node once: one connected component after another, each breadth-first from its lowest node.
std::vector<NodeId> breadth_first_order(const Adjacency& graph);

}  // namespace oscillon
