#pragma once

#include <algorithm>
#include <boost/sort/spreadsort/integer_sort.hpp>
#include <cstdint>
#include <vector>

#include "problems/coloring/graph.hpp"

namespace oscillon {

/// Each edge takes two entries in a table of the network, which holds fewer than 2^32.
inline constexpr std::uint32_t kMaxEdges = (1U << 31) - 1;

inline Edge edge_between(std::uint32_t one, std::uint32_t other) {
  return {std::min(one, other), std::max(one, other)};
}

/// Brings edges into the order of Graph::edges, each once. A radix sort, with no table by vertex.
inline void sort_distinct(std::vector<Edge>& edges) {
  const auto key = [](const Edge& edge) { return std::uint64_t{edge.low} << 32 | edge.high; };
  boost::sort::spreadsort::integer_sort(
      edges.begin(), edges.end(), [key](const Edge& edge, unsigned shift) { return key(edge) >> shift; },
      [key](const Edge& one, const Edge& other) { return key(one) < key(other); });
  edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
}

}  // namespace oscillon
