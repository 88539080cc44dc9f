#pragma once

#include <cstdint>

#include "problems/coloring/graph.hpp"

namespace oscillon {

/// A graph of exactly round(vertices * mean_degree / 2) edges: a uniform choice among all pairs or, if
/// geometric, the closest pairs of random points in a square. Refusals name the options of `generate`.
Graph generate_graph(std::uint32_t vertices, double mean_degree, bool geometric, std::uint64_t seed);

}  // namespace oscillon
