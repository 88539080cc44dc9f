#pragma once

#include <cstdint>

#include "problems/coloring/graph.hpp"
#include "problems/quadratic/quadratic.hpp"

// Refusals name the options of `generate`.

namespace oscillon {

enum class WeightLaw {
  kOne,
  /// 1 or -1.
  kSign,
  /// Standard normal, to six decimals.
  kGaussian
};

/// So many vertices along each dimension, with its opposite faces joined. Vertices count along the first.
Graph periodic_lattice(std::uint32_t side, std::uint32_t dimensions);

Quadratic with_drawn_weights(const Graph& graph, WeightLaw law, std::uint64_t seed);

/// Each variable has a weight of its own, and so has this share of the pairs: whole numbers up to 100 in
/// size, but not 0.
Quadratic generate_qubo(std::uint32_t variables, double density, std::uint64_t seed);

}  // namespace oscillon
