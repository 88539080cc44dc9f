#include "partition/coarsen.hpp"

#include <limits>
#include <numeric>
#include <span>
#include <utility>

#include "model/parallel.hpp"

namespace oscillon {
namespace {

constexpr NodeId kNone = std::numeric_limits<NodeId>::max();
/// How many nodes ahead each step of a look-up is fetched. Large graphs miss the cache at every step.
constexpr std::size_t kPrefetchStep = 4;
constexpr NodeId kNodesBeyondCache = 400'000;

/// Sums the weights of edges by the cluster at their far end.
class Ties {
 public:
  explicit Ties(NodeId clusters) : weights_(clusters), touched_(clusters + 1) {}

  /// Free of branches on the data, so that its many cache misses overlap.
  void add_edges(const WeightedGraph& graph, NodeId node, const std::vector<NodeId>& cluster_of) {
    std::size_t count = touched_count_;
    graph.for_each_edge(node, [&](NodeId neighbour, std::uint32_t weight) {
      const NodeId cluster = cluster_of[neighbour];
      touched_[count] = cluster;
      count += static_cast<std::size_t>(weights_[cluster] == 0);
      weights_[cluster] += weight;
    });
    touched_count_ = count;
  }

  /// Calls visit(cluster, weight) for each sum, and forgets it.
  template <class Visit>
  void drain(Visit visit) {
    for (const NodeId cluster : std::span(touched_).first(std::exchange(touched_count_, 0))) {
      visit(cluster, std::exchange(weights_[cluster], 0));
    }
  }

  [[gnu::always_inline]] void prefetch(NodeId cluster) const { __builtin_prefetch(&weights_[cluster]); }

 private:
  std::vector<std::uint32_t> weights_;
  std::vector<NodeId> touched_;
  std::size_t touched_count_ = 0;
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
      prefetch_after(node);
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
  [[gnu::always_inline]] void prefetch_after(NodeId node) const {
    if (graph_.size() < kNodesBeyondCache || node + 2 * kPrefetchStep >= graph_.size()) return;
    for (const NodeId neighbour : graph_.adjacency[node + 2 * kPrefetchStep])
      __builtin_prefetch(&label_of_[neighbour]);
    for (const NodeId neighbour : graph_.adjacency[node + kPrefetchStep]) {
      __builtin_prefetch(&weights_[label_of_[neighbour]]);
      ties_.prefetch(label_of_[neighbour]);
    }
  }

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

/// Fetches the edges of nodes that are visited out of order: each step of the look-up for a nearer node.
[[gnu::always_inline]] inline void prefetch_edges(const Adjacency& graph, std::span<const NodeId> upcoming,
                                                  const std::vector<NodeId>& cluster_of, const Ties& ties) {
  if (graph.size() < kNodesBeyondCache || upcoming.size() <= 6 * kPrefetchStep) return;
  __builtin_prefetch(&graph.starts[upcoming[6 * kPrefetchStep]]);
  __builtin_prefetch(graph[upcoming[4 * kPrefetchStep]].data());
  for (const NodeId neighbour : graph[upcoming[2 * kPrefetchStep]])
    __builtin_prefetch(&cluster_of[neighbour]);
  for (const NodeId neighbour : graph[upcoming[kPrefetchStep]]) ties.prefetch(cluster_of[neighbour]);
}

/// The coarse graph's rows for some of the clusters, in tables with room for so many arcs.
WeightedGraph contract_some(const WeightedGraph& graph, const Clusters& clusters,
                            const Jagged<NodeId>& members, Stretch some, std::size_t room) {
  WeightedGraph coarse;
  coarse.node_weights.resize(some.last - some.first);
  // Pages that are reserved but never written cost no memory, whereas growing would hold two copies.
  coarse.adjacency.items.reserve(room);
  coarse.edge_weights.reserve(room);
  Ties ties(clusters.count);
  for (NodeId cluster = some.first; cluster < some.last; ++cluster) {
    for (const NodeId& node : members[cluster]) {
      prefetch_edges(graph.adjacency, {&node, std::to_address(members.items.end())}, clusters.cluster_of,
                     ties);
      coarse.node_weights[cluster - some.first] += graph.weight(node);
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

}  // namespace

Clusters find_clusters(const WeightedGraph& graph, std::uint64_t max_weight) {
  Clustering clustering(graph, max_weight);
  clustering.join_neighbours();
  clustering.gather_loners();
  return std::move(clustering).numbered();
}

WeightedGraph contract(const WeightedGraph& graph, const Clusters& clusters, std::uint32_t threads) {
  const auto members =
      grouped_in_parallel<NodeId>(clusters.count, threads, [&](std::uint32_t part, auto add) {
        const auto [first, last] = stretch_of(graph.size(), part, threads);
        for (NodeId node = first; node < last; ++node) add(clusters.cluster_of[node], node);
      });
  const std::size_t arcs = graph.adjacency.items.size();
  std::vector<WeightedGraph> parts(threads);
  in_parallel(threads, [&](std::uint32_t part) {
    // The first part has room for the others to join it.
    parts[part] = contract_some(graph, clusters, members, rows_of(members, part, threads),
                                part == 0 ? arcs : arcs / threads);
  });
  WeightedGraph coarse = std::move(parts.front());
  for (std::uint32_t part = 1; part < threads; ++part) {
    const WeightedGraph more = std::move(parts[part]);
    append_rows(coarse.adjacency, more.adjacency);
    coarse.node_weights.insert(coarse.node_weights.end(), more.node_weights.begin(), more.node_weights.end());
    coarse.edge_weights.insert(coarse.edge_weights.end(), more.edge_weights.begin(), more.edge_weights.end());
  }
  return coarse;
}

}  // namespace oscillon
