#include "partition/bisection.hpp"

#include <algorithm>
#include <queue>
#include <utility>

#include "model/parallel.hpp"
#include "partition/coarsen.hpp"
#include "partition/metis_call.hpp"

namespace oscillon {
namespace {

/// Below this many nodes, the repair alone is good enough and far quicker than METIS.
constexpr NodeId kLeastNodesForMetis = 16;
/// A cluster weighs at most as much as this many average nodes of the graph that it is made from.
constexpr std::uint64_t kNodesInCluster = 16;
/// While nodes trade places, a side may be overfull by this many average nodes.
constexpr std::uint64_t kSlackNodes = 2;
constexpr int kSweeps = 10;

/// Two sides, and what moving each node across would take off the cut.
class Bisection {
 public:
  Bisection(const WeightedGraph& graph, Sides sides, std::uint32_t threads)
      : graph_(graph), sides_(std::move(sides)), gains_(graph.size()) {
    for (NodeId node = 0; node < graph.size(); ++node) loads_[sides_[node]] += graph.weight(node);
    for_each_in_parallel(graph.size(), threads, [&](NodeId node) {
      std::int64_t gain = 0;
      graph.for_each_edge(
          node, [&](NodeId neighbour, std::int64_t weight) { gain += gain_by(node, neighbour, weight); });
      gains_[node] = static_cast<std::int32_t>(gain);
    });
  }

  /// Moves each node that fits and adds nothing to the cut: moves that gain nothing open the way to others.
  /// Returns whether any moved.
  bool sweep(Capacities capacities) {
    bool moved = false;
    for (NodeId node = 0; node < graph_.size(); ++node) {
      if (gains_[node] < 0) continue;
      const int other = 1 - sides_[node];
      if (loads_[other] + graph_.weight(node) > capacities[other]) continue;
      move(node);
      moved = true;
    }
    return moved;
  }

  /// Moves the nodes that cost least off a side that is above its capacity.
  void repair(Capacities capacities) {
    const int side = loads_[0] > capacities[0] ? 0 : 1;
    if (loads_[side] <= capacities[side]) return;
    std::vector<std::pair<std::int32_t, NodeId>> candidates;
    for (NodeId node = 0; node < graph_.size(); ++node) {
      if (sides_[node] == side) candidates.emplace_back(gains_[node], node);
    }
    std::priority_queue queue(std::less<>(), std::move(candidates));
    while (loads_[side] > capacities[side]) {
      const NodeId node = queue.top().second;
      queue.pop();
      // Gains on this side only rise, so a node's newest entry comes out first.
      if (sides_[node] != side) continue;
      move(node);
      for (const NodeId neighbour : graph_.adjacency[node]) {
        if (sides_[neighbour] == side) queue.emplace(gains_[neighbour], neighbour);
      }
    }
  }

  Sides sides() && { return std::move(sides_); }

 private:
  /// One edge's part in a node's gain: its weight if it is cut, and minus that if not.
  [[nodiscard]] std::int64_t gain_by(NodeId node, NodeId neighbour, std::int64_t weight) const {
    return (2 * (sides_[node] ^ sides_[neighbour]) - 1) * weight;
  }

  void move(NodeId node) {
    loads_[sides_[node]] -= graph_.weight(node);
    sides_[node] ^= 1;
    loads_[sides_[node]] += graph_.weight(node);
    gains_[node] = -gains_[node];
    graph_.for_each_edge(node, [&](NodeId neighbour, std::int64_t weight) {
      gains_[neighbour] = static_cast<std::int32_t>(gains_[neighbour] + 2 * gain_by(node, neighbour, weight));
    });
  }

  const WeightedGraph& graph_;
  Sides sides_;
  std::vector<std::int32_t> gains_;
  std::array<std::uint64_t, 2> loads_{};
};

/// Shrinks a graph until METIS is quick on it, then improves METIS's answer at each size on the way back.
class Multilevel {
 public:
  Multilevel(NodeId nodes, Capacities capacities, std::uint32_t threads, const std::function<void()>& pulse)
      : total_weight_(nodes),
        coarsest_size_(std::clamp<NodeId>(nodes / 12, 200, 4000)),
        capacities_(capacities),
        threads_(threads),
        pulse_(pulse) {}

  /// A side may be left a little overfull.
  [[nodiscard]] Bisection solve(const WeightedGraph& graph) const {
    pulse_();
    Bisection bisection(graph, first_guess(graph), threads_for(graph.size(), threads_));
    const std::uint64_t slack = kSlackNodes * total_weight_ / graph.size();
    const Capacities loose{capacities_[0] + slack, capacities_[1] + slack};
    bisection.repair(loose);
    for (int sweep = 0; sweep < kSweeps && bisection.sweep(loose); ++sweep) pulse_();
    return bisection;
  }

 private:
  [[nodiscard]] Sides first_guess(const WeightedGraph& graph) const {
    Sides sides(graph.size());
    if (graph.adjacency.items.empty() || graph.size() < kLeastNodesForMetis) return sides;
    if (graph.size() <= coarsest_size_) {
      return metis_bisect(
          graph, static_cast<double>(capacities_[0]) / static_cast<double>(capacities_[0] + capacities_[1]));
    }
    const Clusters clusters = clusters_of(graph);
    pulse_();
    const Sides coarse_sides = solve(contract(graph, clusters, threads_for(graph.size(), threads_))).sides();
    for (NodeId node = 0; node < graph.size(); ++node) sides[node] = coarse_sides[clusters.cluster_of[node]];
    return sides;
  }

  /// Clusters stay light enough to leave METIS a choice, unless the graph then hardly shrinks.
  [[nodiscard]] Clusters clusters_of(const WeightedGraph& graph) const {
    std::uint64_t max_weight =
        std::min(kNodesInCluster * total_weight_ / graph.size(), 4 * total_weight_ / coarsest_size_);
    for (;; max_weight *= 2) {
      Clusters clusters = find_clusters(graph, max_weight);
      if (clusters.count <= graph.size() / 4 * 3) return clusters;
    }
  }

  std::uint64_t total_weight_;
  NodeId coarsest_size_;
  Capacities capacities_;
  std::uint32_t threads_;
  const std::function<void()>& pulse_;
};

}  // namespace

Sides bisect(const WeightedGraph& graph, Capacities capacities, std::uint32_t threads,
             const std::function<void()>& pulse) {
  Bisection bisection = Multilevel(graph.size(), capacities, threads, pulse).solve(graph);
  bisection.repair(capacities);
  return std::move(bisection).sides();
}

}  // namespace oscillon
