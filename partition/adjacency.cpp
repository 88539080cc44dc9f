#include "partition/adjacency.hpp"

#include <algorithm>

namespace oscillon {
namespace {

void drop_repeats(Adjacency& graph) {
  std::uint32_t kept = 0;
  for (NodeId node = 0; node < graph.size(); ++node) {
    const auto row = graph[node];
    std::ranges::sort(row);
    graph.starts[node] = kept;
    for (const NodeId neighbour : row.first(row.size() - std::ranges::unique(row).size())) {
      graph.items[kept++] = neighbour;
    }
  }
  graph.starts.back() = kept;
  graph.items.resize(kept);
  graph.items.shrink_to_fit();
}

}  // namespace

Adjacency neighbour_graph(const Network& network) {
  auto graph = Adjacency::grouped(network.size(), [&](auto add) {
    for (NodeId node = 0; node < network.size(); ++node) {
      for (const ListId list : network.outlets[node]) {
        if (list >= network.neighbour_lists) continue;
        for (const Target target : network.lists[list]) {
          if (target.node == node) continue;
          add(node, target.node);
          add(target.node, node);
        }
      }
    }
  });
  drop_repeats(graph);
  return graph;
}

std::vector<NodeId> breadth_first_order(const Adjacency& graph, std::uint32_t run_length) {
  std::vector<NodeId> order;
  order.reserve(graph.size());
  std::vector<bool> taken(graph.size());
  const auto take = [&](NodeId node) {
    if (taken[node]) return;
    taken[node] = true;
    order.push_back(node);
  };
  for (NodeId root = 0; root < graph.size(); ++root) {
    std::size_t next = order.size();
    const std::size_t run_end = (next / run_length + 1) * run_length;
    take(root);
    for (; next < order.size(); ++next) {
      for (const NodeId neighbour : graph[order[next]]) {
        if (order.size() == run_end) break;
        take(neighbour);
      }
    }
  }
  return order;
}

Adjacency renumbered(const Adjacency& graph, const std::vector<NodeId>& order) {
  std::vector<NodeId> position_of(graph.size());
  for (NodeId position = 0; position < graph.size(); ++position) position_of[order[position]] = position;
  Adjacency result;
  result.starts.reserve(graph.starts.size());
  result.items.reserve(graph.items.size());
  for (const NodeId node : order) result.push_row(graph[node]);
  for (NodeId& neighbour : result.items) neighbour = position_of[neighbour];
  return result;
}

}  // namespace oscillon
