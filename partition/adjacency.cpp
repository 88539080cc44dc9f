#include "partition/adjacency.hpp"

#include <algorithm>

#include "model/parallel.hpp"

namespace oscillon {
namespace {

void sort_rows(Adjacency& graph, std::uint32_t threads) {
  in_parallel(threads, [&](std::uint32_t part) {
    const auto [first, last] = rows_of(graph, part, threads);
    for (NodeId node = first; node < last; ++node) std::ranges::sort(graph[node]);
  });
}

/// The rows are sorted.
void drop_repeats(Adjacency& graph) {
  std::uint32_t kept = 0;
  for (NodeId node = 0; node < graph.size(); ++node) {
    const auto row = graph[node];
    graph.starts[node] = kept;
    for (const NodeId neighbour : row.first(row.size() - std::ranges::unique(row).size())) {
      graph.items[kept++] = neighbour;
    }
  }
  graph.starts.back() = kept;
  graph.items.resize(kept);
  graph.items.shrink_to_fit();
}

template <class Add>
void add_edges_of(const Network& network, NodeId node, Add add) {
  for (const ListId list : network.outlets[node]) {
    if (list >= network.neighbour_lists) continue;
    for (const Target target : network.lists[list]) {
      if (target.node == node) continue;
      add(node, target.node);
      add(target.node, node);
    }
  }
}

}  // namespace

Adjacency neighbour_graph(const Network& network, std::uint32_t threads) {
  // Threads take blocks in turn, since the nodes that feed neighbour lists may all come first.
  constexpr std::uint64_t kBlock = 1024;
  auto graph = grouped_in_parallel<NodeId>(network.size(), threads, [&](std::uint32_t part, auto add) {
    for (std::uint64_t first = part * kBlock; first < network.size(); first += threads * kBlock) {
      const std::uint64_t last = std::min<std::uint64_t>(first + kBlock, network.size());
      for (auto node = static_cast<NodeId>(first); node < last; ++node) add_edges_of(network, node, add);
    }
  });
  sort_rows(graph, threads);
  drop_repeats(graph);
  return graph;
}

std::vector<NodeId> breadth_first_order(const Adjacency& graph,
                                        const std::function<std::size_t(std::size_t)>& end_of_run) {
  std::vector<NodeId> order;
  order.reserve(graph.size());
  std::vector<bool> taken(graph.size());
  const auto take = [&](NodeId node) {
    if (taken[node]) return;
    taken[node] = true;
    order.push_back(node);
  };
  for (NodeId root = 0; root < graph.size(); ++root) {
    if (taken[root]) continue;
    std::size_t next = order.size();
    const std::size_t run_end = end_of_run(next);
    take(root);
    for (; next < order.size() && order.size() < run_end; ++next) {
      for (const NodeId neighbour : graph[order[next]]) {
        if (order.size() == run_end) break;
        take(neighbour);
      }
    }
  }
  return order;
}

Adjacency renumbered(const Adjacency& graph, const std::vector<NodeId>& order, std::uint32_t threads) {
  std::vector<NodeId> position_of(graph.size());
  for_each_in_parallel(graph.size(), threads,
                       [&](NodeId position) { position_of[order[position]] = position; });
  Adjacency result = reordered(graph, order, threads);
  for_each_in_parallel(result.items.size(), threads,
                       [&](std::uint32_t arc) { result.items[arc] = position_of[result.items[arc]]; });
  return result;
}

void append_rows(Adjacency& graph, const Adjacency& more) {
  const std::uint32_t offset = graph.starts.back();
  graph.items.insert(graph.items.end(), more.items.begin(), more.items.end());
  for (NodeId node = 0; node < more.size(); ++node) graph.starts.push_back(offset + more.starts[node + 1]);
}

}  // namespace oscillon
