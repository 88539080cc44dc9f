#include "problems/quadratic/generate.hpp"

#include <fmt/format.h>

#include <cmath>

#include "model/ids.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"
#include "problems/coloring/generate.hpp"
#include "problems/quadratic/logarithm.hpp"

namespace oscillon {
namespace {

/// A graph's own draws use the first two.
constexpr std::uint64_t kSubcounterOfWeights = 2;
constexpr std::int64_t kLargestQuboWeight = 100;

std::uint64_t key_of_weights(std::uint64_t seed) {
  return RandomStream(seed, Purpose::kGenerateGraph).draw(0, kSubcounterOfWeights).first;
}

/// By Marsaglia's polar method.
double gaussian(std::uint64_t key) {
  for (std::uint64_t index = 0;; index += 2) {
    const double x = 2 * uniform_unit(subdraw(key, index)) - 1;
    const double y = 2 * uniform_unit(subdraw(key, index + 1)) - 1;
    if (const double square = x * x + y * y; square > 0 && square < 1)
      return x * std::sqrt(-2 * portable_log(square) / square);
  }
}

double drawn_weight(WeightLaw law, std::uint64_t bits) {
  if (law == WeightLaw::kGaussian) return static_cast<double>(std::llround(gaussian(bits) * 1e6)) / 1e6;
  return law == WeightLaw::kSign && (bits & 1) != 0 ? -1 : 1;
}

}  // namespace

Graph periodic_lattice(std::uint32_t side, std::uint32_t dimensions) {
  std::uint64_t vertices = 1;
  for (std::uint32_t dimension = 0; dimension < dimensions; ++dimension) {
    vertices *= side;
    if (vertices > kMaxNodes || vertices * dimensions > kMaxEdges) {
      throw UserError(
          fmt::format("--side {} with --dimensions {} passes the limit of {} vertices or {} edges", side,
                      dimensions, kMaxNodes, kMaxEdges));
    }
  }
  Graph lattice{static_cast<std::uint32_t>(vertices), {}};
  lattice.edges.reserve(vertices * dimensions);
  for (std::uint32_t stride = 1; stride < vertices; stride *= side) {
    for (std::uint32_t vertex = 0; vertex < vertices; ++vertex) {
      const bool is_on_last_face = vertex / stride % side == side - 1;
      lattice.edges.push_back(
          edge_between(vertex, is_on_last_face ? vertex - (side - 1) * stride : vertex + stride));
    }
  }
  sort_distinct(lattice.edges);
  return lattice;
}

Quadratic with_drawn_weights(const Graph& graph, WeightLaw law, std::uint64_t seed) {
  const std::uint64_t key = key_of_weights(seed);
  std::vector<WeightedPair> pairs;
  pairs.reserve(graph.edges.size());
  for (const auto [low, high] : graph.edges)
    pairs.push_back({low, high, drawn_weight(law, subdraw(key, pairs.size()))});
  return make_quadratic(graph.vertices, std::move(pairs), true);
}

Quadratic generate_qubo(std::uint32_t variables, double density, std::uint64_t seed) {
  const double degree = density * (variables - 1);
  if (const double pairs = variables * (1 + degree / 2); pairs > kMaxEdges) {
    throw UserError(fmt::format("--density {} with --variables {} asks for {:.0f} weights; the limit is {}",
                                density, variables, pairs, kMaxEdges));
  }
  const std::uint64_t key = key_of_weights(seed);
  const Graph graph = generate_graph(variables, degree, false, seed);
  std::vector<WeightedPair> pairs;
  pairs.reserve(variables + graph.edges.size());
  const auto add = [&](NodeId low, NodeId high) {
    const auto drawn =
        static_cast<std::int64_t>(uniform_below(subdraw(key, pairs.size()), 2 * kLargestQuboWeight));
    pairs.push_back(
        {low, high, static_cast<double>(drawn - kLargestQuboWeight + (drawn < kLargestQuboWeight ? 0 : 1))});
  };
  for (NodeId variable = 0; variable < variables; ++variable) add(variable, variable);
  for (const auto [low, high] : graph.edges) add(low, high);
  return make_quadratic(variables, std::move(pairs), false);
}

}  // namespace oscillon
