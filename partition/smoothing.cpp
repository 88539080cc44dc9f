#include "partition/smoothing.hpp"

#include <algorithm>
#include <cstdlib>
#include <numeric>

namespace oscillon {
namespace {

constexpr int kBlurringSteps = 16;
constexpr std::uint64_t kEdgesForOneInAThinBorder = 16;
/// That of side 1; side 0 has its negative. Whole numbers give the same result on every machine.
constexpr std::int32_t kFullShade = 1 << 20;

/// A node takes the mean of its neighbours and of the side that it is pulled to.
std::int32_t shade_around(const WeightedGraph& graph, NodeId node, std::int64_t pull,
                          const std::vector<std::int32_t>& shades) {
  std::int64_t sum = shades[node] - pull * kFullShade;
  std::int64_t weights = 1 + std::abs(pull);
  graph.for_each_edge(node, [&](NodeId neighbour, std::int64_t weight) {
    sum += weight * kEdgeInPulls * shades[neighbour];
    weights += weight * kEdgeInPulls;
  });
  return static_cast<std::int32_t>(sum / weights);
}

}  // namespace

bool has_thin_border(const WeightedGraph& graph, const Sides& sides) {
  std::uint64_t all = 0;
  std::uint64_t cut = 0;
  for (NodeId node = 0; node < graph.size(); ++node) {
    graph.for_each_edge(node, [&](NodeId neighbour, std::uint64_t weight) {
      all += weight;
      cut += sides[node] == sides[neighbour] ? 0 : weight;
    });
  }
  return cut * kEdgesForOneInAThinBorder < all;
}

Sides smoothed(const WeightedGraph& graph, const Pulls& pulls, Sides sides, Capacities capacities) {
  std::vector<std::int32_t> shades(graph.size());
  std::uint64_t total = 0;
  for (NodeId node = 0; node < graph.size(); ++node) {
    shades[node] = sides[node] == 0 ? -kFullShade : kFullShade;
    total += graph.weight(node);
  }
  std::vector<std::int32_t> next(graph.size());
  for (int step = 0; step < kBlurringSteps; ++step) {
    for (NodeId node = 0; node < graph.size(); ++node)
      next[node] = shade_around(graph, node, pulls[node], shades);
    shades.swap(next);
  }
  std::vector<NodeId> order(graph.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](NodeId node) { return shades[node]; });
  const double share =
      static_cast<double>(capacities[0]) / static_cast<double>(capacities[0] + capacities[1]);
  const auto first_load = static_cast<std::uint64_t>(share * static_cast<double>(total));
  std::uint64_t load = 0;
  for (const NodeId node : order) {
    sides[node] = load < first_load ? 0 : 1;
    load += graph.weight(node);
  }
  return sides;
}

}  // namespace oscillon
