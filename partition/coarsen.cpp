#include "partition/coarsen.hpp"

#include <limits>
#include <numeric>
#include <utility>

namespace oscillon {
namespace {

constexpr NodeId kNone = std::numeric_limits<NodeId>::max();

/// Sums the weights of edges by the cluster at their far end.
class Ties {
 public:
  explicit Ties(NodeId clusters) : weights_(clusters) {}

  void add_edges(const WeightedGraph& graph, NodeId node, const std::vector<NodeId>& cluster_of) {
    graph.for_each_edge(node, [&](NodeId neighbour, std::uint32_t weight) {
      const NodeId cluster = cluster_of[neighbour];
      if (weights_[cluster] == 0) touched_.push_back(cluster);
      weights_[cluster] += weight;
    });
  }

  /// Calls visit(cluster, weight) for each sum, and forgets it.
  template <class Visit>
  void drain(Visit visit) {
    for (const NodeId cluster : touched_) visit(cluster, std::exchange(weights_[cluster], 0));
    touched_.clear();
  }

 private:
  std::vector<std::uint32_t> weights_;
  std::vector<NodeId> touched_;
};

/// Clusters while they form. Each bears the number of the node that it started from.
class Clustering {
 public:
  Clustering(const WeightedGraph& graph, std::uint64_t max_weight)
      : graph_(graph),
        max_weight_(max_weight),
        label_of_(graph.size()),
        weights_(graph.size()),
        ties_(graph.size()) {
    std::iota(label_of_.begin(), label_of_.end(), 0);
    for (NodeId node = 0; node < graph.size(); ++node) weights_[node] = graph.weight(node);
  }

  /// Each node that is still alone joins the cluster with room that it is most tied to.
  void join_neighbours() {
    for (NodeId node = 0; node < graph_.size(); ++node) {
      if (!is_alone(node)) continue;
      NodeId best = node;
      std::uint32_t strongest = 0;
      ties_.add_edges(graph_, node, label_of_);
      ties_.drain([&](NodeId label, std::uint32_t tie) {
        if (tie > strongest && has_room(label, node)) {
          best = label;
          strongest = tie;
        }
      });
      join(node, best);
    }
  }

  /// Nodes left alone, as are isolated ones and those around a hub, join others beside the same cluster.
  /// Without this such graphs would not shrink.
  void gather_loners() {
    std::vector<NodeId> open_beside(graph_.size() + 1, kNone);
    for (NodeId node = 0; node < graph_.size(); ++node) {
      if (!is_alone(node)) continue;
      const auto neighbours = graph_.adjacency[node];
      NodeId& open = open_beside[neighbours.empty() ? graph_.size() : label_of_[neighbours.front()]];
      if (open == kNone || !has_room(open, node)) open = node;
      join(node, open);
    }
  }

  Clusters numbered() && {
    std::vector<NodeId> number_of(graph_.size(), kNone);
    Clusters clusters{.cluster_of = std::move(label_of_)};
    for (NodeId& label : clusters.cluster_of) {
      if (number_of[label] == kNone) number_of[label] = clusters.count++;
      label = number_of[label];
    }
    return clusters;
  }

 private:
  [[nodiscard]] bool is_alone(NodeId node) const { return weights_[label_of_[node]] == graph_.weight(node); }

  [[nodiscard]] bool has_room(NodeId label, NodeId node) const {
    return weights_[label] + graph_.weight(node) <= max_weight_;
  }

  void join(NodeId node, NodeId label) {
    weights_[label_of_[node]] -= graph_.weight(node);
    weights_[label] += graph_.weight(node);
    label_of_[node] = label;
  }

  const WeightedGraph& graph_;
  std::uint64_t max_weight_;
  std::vector<NodeId> label_of_;
  std::vector<std::uint32_t> weights_;
  Ties ties_;
};

}  // namespace

Clusters find_clusters(const WeightedGraph& graph, std::uint64_t max_weight) {
  Clustering clustering(graph, max_weight);
  clustering.join_neighbours();
  clustering.gather_loners();
  return std::move(clustering).numbered();
}

WeightedGraph contract(const WeightedGraph& graph, const Clusters& clusters) {
  const auto members = Jagged<NodeId>::grouped(clusters.count, [&](auto add) {
    for (NodeId node = 0; node < graph.size(); ++node) add(clusters.cluster_of[node], node);
  });
  WeightedGraph coarse;
  coarse.node_weights.resize(clusters.count);
  // Pages that are reserved but never written cost no memory, whereas growing would hold two copies.
  coarse.adjacency.items.reserve(graph.adjacency.items.size());
  coarse.edge_weights.reserve(graph.adjacency.items.size());
  Ties ties(clusters.count);
  for (NodeId cluster = 0; cluster < clusters.count; ++cluster) {
    for (const NodeId node : members[cluster]) {
      coarse.node_weights[cluster] += graph.weight(node);
      ties.add_edges(graph, node, clusters.cluster_of);
    }
    ties.drain([&](NodeId other, std::uint32_t weight) {
      if (other == cluster) return;
      coarse.adjacency.items.push_back(other);
      coarse.edge_weights.push_back(weight);
    });
    coarse.adjacency.end_row();
  }
  return coarse;
}

}  // namespace oscillon
