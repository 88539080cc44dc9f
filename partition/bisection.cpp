#include "partition/bisection.hpp"

#include <algorithm>
#include <cmath>
#include <optional>
#include <queue>
#include <utility>

#include "model/parallel.hpp"
#include "partition/coarsen.hpp"
#include "partition/metis_call.hpp"
#include "partition/smoothing.hpp"

namespace oscillon {
namespace {

/// Below this many nodes, the repair alone is good enough and far quicker than METIS.
constexpr NodeId kLeastNodesForMetis = 16;
/// A cluster weighs at most as much as this many average nodes of the graph that it is made from.
constexpr std::uint64_t kNodesInCluster = 16;
/// While nodes trade places, a side may be overfull by this many average nodes.
constexpr std::uint64_t kSlackNodes = 2;
constexpr int kSweeps = 10;
constexpr int kClimbs = 4;
/// A climb gives up after so many times sqrt(nodes) moves in vain, which is about a border in a flat graph.
constexpr double kBordersToClimb = 3;

/// Two sides, and what moving each node across would take off the cut and the pulls.
class Bisection {
 public:
  Bisection(const WeightedGraph& graph, const Pulls& pulls, Sides sides, std::uint32_t threads)
      : graph_(graph),
        edge_cost_(pulls.empty() ? 1 : kEdgeInPulls),
        sides_(std::move(sides)),
        gains_(graph.size()) {
    for (NodeId node = 0; node < graph.size(); ++node) loads_[sides_[node]] += graph.weight(node);
    for_each_in_parallel(graph.size(), threads, [&](NodeId node) {
      std::int64_t gain = pulls.empty() ? 0 : std::int64_t{2 * sides_[node] - 1} * pulls[node];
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

  /// A pass of Fiduccia and Mattheyses: moves the best node left even at a loss, and goes back to the best
  /// state that it met. Returns whether that is a better one.
  bool climb(Capacities capacities) {
    std::array<Candidates, 2> queues = candidates_by_side();
    std::vector<bool> has_moved(graph_.size());
    std::vector<NodeId> moves;
    std::size_t best_moves = 0;
    const auto patience = static_cast<std::size_t>(kBordersToClimb * std::sqrt(graph_.size()));
    std::int64_t gain = 0;
    std::int64_t best_gain = 0;
    while (moves.size() < best_moves + patience) {
      const std::optional<NodeId> best = best_of(queues, has_moved, capacities);
      if (!best) break;
      gain += gains_[*best];
      move(*best);
      has_moved[*best] = true;
      moves.push_back(*best);
      const auto turn = static_cast<std::uint32_t>(moves.size());
      for (const NodeId neighbour : graph_.adjacency[*best]) {
        if (!has_moved[neighbour]) queues[sides_[neighbour]].push({gains_[neighbour], turn, neighbour});
      }
      if (gain > best_gain && loads_[0] <= capacities[0] && loads_[1] <= capacities[1]) {
        best_gain = gain;
        best_moves = moves.size();
      }
    }
    for (; moves.size() > best_moves; moves.pop_back()) move(moves.back());
    return best_moves > 0;
  }

  Sides sides() && { return std::move(sides_); }

 private:
  /// Among equal gains the one that changed last goes first, so that a step in the border runs to its end.
  struct Candidate {
    std::int32_t gain;
    std::uint32_t turn;
    NodeId node;

    auto operator<=>(const Candidate&) const = default;
  };
  using Candidates = std::priority_queue<Candidate>;

  [[nodiscard]] std::array<Candidates, 2> candidates_by_side() const {
    std::array<std::vector<Candidates::value_type>, 2> found;
    for (NodeId node = 0; node < graph_.size(); ++node)
      found[sides_[node]].push_back({gains_[node], 0, node});
    return {Candidates({}, std::move(found[0])), Candidates({}, std::move(found[1]))};
  }

  /// The node whose move gains most, of those that have not moved and do not face an overfull side.
  std::optional<NodeId> best_of(std::array<Candidates, 2>& queues, const std::vector<bool>& has_moved,
                                Capacities capacities) const {
    const auto is_stale = [&](const auto& entry) {
      return has_moved[entry.node] || gains_[entry.node] != entry.gain;
    };
    std::optional<NodeId> best;
    for (const int side : {0, 1}) {
      Candidates& queue = queues[side];
      while (!queue.empty() && is_stale(queue.top())) queue.pop();
      if (queue.empty() || loads_[1 - side] > capacities[1 - side]) continue;
      if (!best || queue.top().gain > gains_[*best]) best = queue.top().node;
    }
    return best;
  }

  /// One edge's part in a node's gain: its weight if it is cut, and minus that if not.
  [[nodiscard]] std::int64_t gain_by(NodeId node, NodeId neighbour, std::int64_t weight) const {
    return (2 * (sides_[node] ^ sides_[neighbour]) - 1) * weight * edge_cost_;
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
  std::int64_t edge_cost_;
  Sides sides_;
  std::vector<std::int32_t> gains_;
  std::array<std::uint64_t, 2> loads_{};
};

std::int64_t cost_of(const WeightedGraph& graph, const Pulls& pulls, const Sides& sides) {
  std::int64_t cost = 0;
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (sides[node] == 0) continue;
    cost += pulls[node];
    graph.for_each_edge(node, [&](NodeId neighbour, std::int64_t weight) {
      cost += sides[neighbour] == 0 ? weight * kEdgeInPulls : 0;
    });
  }
  return cost;
}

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
  [[nodiscard]] Bisection solve(const WeightedGraph& graph, const Pulls& pulls) const {
    pulse_();
    if (graph.adjacency.items.empty() || graph.size() < kLeastNodesForMetis)
      return from_scratch(graph, pulls, Sides(graph.size()));
    if (graph.size() <= coarsest_size_) {
      const double share =
          static_cast<double>(capacities_[0]) / static_cast<double>(capacities_[0] + capacities_[1]);
      return from_scratch(graph, pulls, metis_bisect(graph, share));
    }
    Sides sides = by_clusters(graph, pulls);
    if (!pulls.empty() && has_thin_border(graph, sides))
      sides = smoothed(graph, pulls, std::move(sides), capacities_);
    return improved(graph, pulls, std::move(sides));
  }

 private:
  [[nodiscard]] Bisection improved(const WeightedGraph& graph, const Pulls& pulls, Sides sides) const {
    Bisection bisection(graph, pulls, std::move(sides), threads_for(graph.size(), threads_));
    const std::uint64_t slack = kSlackNodes * total_weight_ / graph.size();
    const Capacities loose{capacities_[0] + slack, capacities_[1] + slack};
    bisection.repair(loose);
    for (int sweep = 0; sweep < kSweeps && bisection.sweep(loose); ++sweep) pulse_();
    // Only a straight border lets the later halvings line up, so on a grid it is worth more work.
    for (int pass = 0; !pulls.empty() && pass < kClimbs && bisection.climb(loose); ++pass) pulse_();
    return bisection;
  }

  /// METIS knows nothing of pulls. So its answer competes with its mirror image, and with each side grown
  /// from where it is pulled most.
  [[nodiscard]] Bisection from_scratch(const WeightedGraph& graph, const Pulls& pulls, Sides guess) const {
    if (std::ranges::count(pulls, 0) == std::ssize(pulls)) return improved(graph, pulls, std::move(guess));
    Sides mirrored = guess;
    for (std::uint8_t& side : mirrored) side ^= 1;
    std::array starts{std::move(guess), std::move(mirrored), Sides(graph.size(), 0), Sides(graph.size(), 1)};
    for (Sides& start : starts) start = improved(graph, pulls, std::move(start)).sides();
    const auto best = std::ranges::min_element(
        starts, {}, [&](const Sides& sides) { return cost_of(graph, pulls, sides); });
    return {graph, pulls, std::move(*best), 1};
  }

  [[nodiscard]] Sides by_clusters(const WeightedGraph& graph, const Pulls& pulls) const {
    const Clusters clusters = clusters_of(graph);
    pulse_();
    Pulls coarse_pulls(pulls.empty() ? 0 : clusters.count);
    for (NodeId node = 0; node < pulls.size(); ++node) {
      std::int32_t& sum = coarse_pulls[clusters.cluster_of[node]];
      sum = static_cast<std::int32_t>(std::int64_t{sum} + pulls[node]);
    }
    const Sides coarse_sides =
        solve(contract(graph, clusters, threads_for(graph.size(), threads_)), coarse_pulls).sides();
    Sides sides(graph.size());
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

Sides bisect(const WeightedGraph& graph, const Pulls& pulls, Capacities capacities, std::uint32_t threads,
             const std::function<void()>& pulse) {
  Bisection bisection = Multilevel(graph.size(), capacities, threads, pulse).solve(graph, pulls);
  bisection.repair(capacities);
  return std::move(bisection).sides();
}

}  // namespace oscillon
