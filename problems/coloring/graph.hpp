#pragma once

#include <compare>
#include <cstdint>
#include <vector>

namespace oscillon {

/// Vertices count from 0, and low < high.
struct Edge {
  std::uint32_t low;
  std::uint32_t high;

  auto operator<=>(const Edge&) const = default;
};

struct Graph {
  std::uint32_t vertices = 0;
  /// Sorted, each once.
  std::vector<Edge> edges;

  bool operator==(const Graph&) const = default;
};

class ProblemKind;
const ProblemKind& usual_kind(const Graph& graph);

}  // namespace oscillon
