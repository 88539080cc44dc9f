#include "partition/piece.hpp"

#include <utility>

#include "model/parallel.hpp"

namespace oscillon {

void share_out(const Piece& piece, const Sides& sides, std::uint32_t threads, std::array<Piece, 2>& halves) {
  const Adjacency& graph = piece.graph.adjacency;
  std::vector<NodeId> index_of(sides.size());
  std::array<std::size_t, 2> arcs{};
  for (NodeId node = 0; node < sides.size(); ++node) {
    auto& nodes = halves[sides[node]].nodes;
    index_of[node] = static_cast<NodeId>(nodes.size());
    nodes.push_back(piece.nodes[node]);
    arcs[sides[node]] += graph[node].size();
  }
  std::vector<std::array<Adjacency, 2>> parts(threads);
  in_parallel(threads, [&](std::uint32_t part) {
    std::array<Adjacency, 2> own;
    // The first part has room for the others to join it.
    const std::uint32_t shares = part == 0 ? 1 : threads;
    for (const int side : {0, 1}) {
      own[side].starts.reserve(halves[side].nodes.size() / shares + 1);
      own[side].items.reserve(arcs[side] / shares);
    }
    const auto [first, last] = rows_of(graph, part, threads);
    for (NodeId node = first; node < last; ++node) {
      Adjacency& half = own[sides[node]];
      for (const NodeId neighbour : graph[node]) {
        if (sides[neighbour] == sides[node]) half.items.push_back(index_of[neighbour]);
      }
      half.end_row();
    }
    parts[part] = std::move(own);
  });
  for (const int side : {0, 1}) {
    Adjacency& half = halves[side].graph.adjacency;
    half = std::move(parts.front()[side]);
    for (std::uint32_t part = 1; part < threads; ++part) append_rows(half, parts[part][side]);
  }
}

}  // namespace oscillon
