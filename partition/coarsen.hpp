#pragma once

#include <cstdint>
#include <vector>

#include "partition/adjacency.hpp"

namespace oscillon {

/// Groups of close nodes, numbered from 0.
struct Clusters {
  NodeId count = 0;
  std::vector<NodeId> cluster_of;
};

/// One pass of label propagation. No cluster of several nodes is heavier than `max_weight`.
Clusters find_clusters(const WeightedGraph& graph, std::uint64_t max_weight);

/// The graph with one node for each cluster.
WeightedGraph contract(const WeightedGraph& graph, const Clusters& clusters, std::uint32_t threads);

}  // namespace oscillon
