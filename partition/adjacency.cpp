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

std::vector<NodeId> breadth_first_order(const Adjacency& graph) {
  std::vector<NodeId> order;
  order.reserve(graph.size());
  std::vector<bool> reached(graph.size());
  const auto reach = [&](NodeId node) {
    if (reached[node]) return;
    reached[node] = true;
    order.push_back(node);
  };
  std::size_t visited = 0;
  for (NodeId root = 0; root < graph.size(); ++root) {
    reach(root);
    while (visited < order.size()) std::ranges::for_each(graph[order[visited++]], reach);
  }
  return order;
}

}  // namespace oscillon
