#include "partition/bisect.hpp"

#include <algorithm>
#include <queue>

#include "partition/metis_call.hpp"

namespace oscillon {
namespace {

/// Moves the nodes that cost least off a side, until it holds no more than its capacity.
void relieve(const Adjacency& graph, std::vector<std::uint8_t>& sides, std::uint8_t side,
             std::uint64_t capacity) {
  std::uint64_t load = std::ranges::count(sides, side);
  if (load <= capacity) return;
  std::vector<std::int32_t> gains(graph.size());
  std::priority_queue<std::pair<std::int32_t, NodeId>> queue;
  for (NodeId node = 0; node < graph.size(); ++node) {
    if (sides[node] != side) continue;
    for (const NodeId neighbour : graph[node]) gains[node] += sides[neighbour] == side ? -1 : 1;
    queue.emplace(gains[node], node);
  }
  while (load > capacity) {
    const NodeId node = queue.top().second;
    queue.pop();
    if (sides[node] != side) continue;
    sides[node] ^= 1;
    --load;
    for (const NodeId neighbour : graph[node]) {
      if (sides[neighbour] == side) queue.emplace(gains[neighbour] += 2, neighbour);
    }
  }
}

}  // namespace

std::vector<std::uint8_t> bisect(const Adjacency& graph, std::uint64_t first_capacity,
                                 std::uint64_t second_capacity) {
  const double share =
      static_cast<double>(first_capacity) / static_cast<double>(first_capacity + second_capacity);
  auto sides = graph.items.empty() || graph.size() < 16 ? std::vector<std::uint8_t>(graph.size())
                                                        : metis_bisect(graph, share);
  relieve(graph, sides, 0, first_capacity);
  relieve(graph, sides, 1, second_capacity);
  return sides;
}

}  // namespace oscillon
