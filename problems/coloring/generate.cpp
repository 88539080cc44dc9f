#include "problems/coloring/generate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "model/containers/jagged.hpp"
#include "model/ids.hpp"
#include "model/random.hpp"
#include "model/reporting/error.hpp"
#include "problems/coloring/edges.hpp"

namespace oscillon {
namespace {

std::uint64_t count_pairs(std::uint32_t vertices) {
  return std::uint64_t{vertices} * (vertices - 1) / 2;
}

std::size_t count_edges(std::uint32_t vertices, double mean_degree) {
  if (vertices < 1 || vertices > kMaxNodes) {
    throw UserError(fmt::format("--vertices must be from 1 to {}, not {}", kMaxNodes, vertices));
  }
  if (std::isnan(mean_degree) || mean_degree < 0 || mean_degree > vertices - 1) {
    throw UserError(fmt::format("--degree must be from 0 to {} with --vertices {}, not {}", vertices - 1,
                                vertices, mean_degree));
  }
  const double edges = std::round(vertices * mean_degree / 2);
  if (edges > kMaxEdges) {
    throw UserError(fmt::format("--degree {} with --vertices {} asks for {} edges; the limit is {}",
                                mean_degree, vertices, edges, kMaxEdges));
  }
  return static_cast<std::size_t>(edges);
}

/// Visits every pair, and takes it with the chance that leaves the total exact.
std::vector<Edge> dense_edges(std::uint32_t vertices, std::size_t count, const RandomStream& random) {
  std::vector<Edge> edges;
  edges.reserve(count);
  std::uint64_t pairs_left = count_pairs(vertices);
  for (std::uint32_t low = 0; low < vertices; ++low) {
    const std::uint64_t key = random.draw(low).first;
    for (std::uint32_t high = low + 1; high < vertices; ++high, --pairs_left) {
      if (uniform_below(subdraw(key, high), pairs_left) < count - edges.size()) edges.push_back({low, high});
    }
  }
  return edges;
}

/// Draws pairs, then draws again in place of those that came twice.
std::vector<Edge> sparse_edges(std::uint32_t vertices, std::size_t count, const RandomStream& random) {
  std::vector<Edge> edges;
  std::uint64_t draws = 0;
  while (edges.size() < count) {
    std::vector<Edge> fresh(count - edges.size());
    for (Edge& edge : fresh) {
      const RandomStream::Bits bits = random.draw(draws++);
      const auto one = static_cast<std::uint32_t>(uniform_below(bits.first, vertices));
      const auto other = static_cast<std::uint32_t>(uniform_below(bits.second, vertices - 1));
      edge = edge_between(one, other + (other >= one ? 1 : 0));
    }
    sort_distinct(fresh);
    if (edges.empty()) {
      edges = std::move(fresh);
      continue;
    }
    const auto middle = edges.insert(edges.end(), fresh.begin(), fresh.end());
    std::inplace_merge(edges.begin(), middle, edges.end());
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
  }
  return edges;
}

/// Coordinates are whole numbers of this many bits, so that distances are exact.
constexpr int kCoordinateBits = 31;

struct Point {
  std::int32_t x;
  std::int32_t y;
  std::uint32_t vertex;
};

struct Pair {
  std::int64_t squared_distance;
  Edge edge;

  auto operator<=>(const Pair&) const = default;
};

/// A radius within which this share of the pairs of points in the unit square is expected to lie.
double radius_for(double share) {
  const auto share_within = [](double r) { return r * r * (std::numbers::pi - r * (8.0 / 3 - r / 2)); };
  // The formula holds up to a radius of 1, and 1.5 spans the square.
  if (share >= share_within(1)) return 1.5;
  double radius = std::sqrt(share / std::numbers::pi);
  while (share_within(radius) < share) radius *= 1.001;
  return radius;
}

/// Sorts the points into cells no narrower than the radius, so that only adjacent cells need comparing.
void find_pairs_within(double radius, std::uint32_t vertices, const RandomStream& random,
                       std::vector<Pair>& pairs) {
  const auto side = static_cast<std::int64_t>(std::clamp(1 / radius, 1.0, std::sqrt(vertices)));
  const auto cells = Jagged<Point>::grouped(side * side, [&](auto add) {
    for (std::uint32_t vertex = 0; vertex < vertices; ++vertex) {
      const auto [x, y] = random.draw(vertex, 1);
      const Point point{static_cast<std::int32_t>(x >> (64 - kCoordinateBits)),
                        static_cast<std::int32_t>(y >> (64 - kCoordinateBits)), vertex};
      add((point.y * side >> kCoordinateBits) * side + (point.x * side >> kCoordinateBits), point);
    }
  });
  const double reach = std::ldexp(radius * radius, 2 * kCoordinateBits);
  const auto compare = [&](const Point& point, std::uint32_t first, std::uint32_t last) {
    for (std::uint32_t index = first; index < last; ++index) {
      const Point& other = cells.items[index];
      const std::int64_t dx = point.x - other.x;
      const std::int64_t dy = point.y - other.y;
      const std::int64_t squared = dx * dx + dy * dy;
      if (static_cast<double>(squared) < reach)
        pairs.push_back({squared, edge_between(point.vertex, other.vertex)});
    }
  };
  for (std::int64_t cell = 0; cell < side * side; ++cell) {
    const std::int64_t leftmost = cell % side == 0 ? cell : cell - 1;
    const std::int64_t past_rightmost = cell % side == side - 1 ? cell + 1 : cell + 2;
    for (std::uint32_t index = cells.starts[cell]; index < cells.starts[cell + 1]; ++index) {
      compare(cells.items[index], index + 1, cells.starts[past_rightmost]);
      if (cell + side >= side * side) continue;
      compare(cells.items[index], cells.starts[leftmost + side], cells.starts[past_rightmost + side]);
    }
  }
}

/// The radius only bounds the search: the edges are the closest pairs, whatever it is.
std::vector<Edge> geometric_edges(std::uint32_t vertices, std::size_t count, const RandomStream& random) {
  const auto wanted = static_cast<double>(count);
  const double ample = wanted * (1 + 2 / std::sqrt(vertices)) + 4 * std::sqrt(wanted);
  double radius = radius_for(ample / static_cast<double>(count_pairs(vertices)));
  std::vector<Pair> pairs;
  pairs.reserve(static_cast<std::size_t>(1.02 * ample));
  while (pairs.size() < count) {
    pairs.clear();
    find_pairs_within(radius, vertices, random, pairs);
    radius *= 1.2;
  }
  std::nth_element(pairs.begin(), pairs.begin() + static_cast<std::ptrdiff_t>(count), pairs.end());
  std::vector<Edge> edges(count);
  for (std::size_t index = 0; index < count; ++index) edges[index] = pairs[index].edge;
  sort_distinct(edges);
  return edges;
}

}  // namespace

Graph generate_graph(std::uint32_t vertices, double mean_degree, bool geometric, std::uint64_t seed) {
  const std::size_t count = count_edges(vertices, mean_degree);
  const RandomStream random(seed, Purpose::kGenerateGraph);
  if (count == 0) return {vertices, {}};
  if (geometric) return {vertices, geometric_edges(vertices, count, random)};
  const bool dense = count > count_pairs(vertices) / 16;
  return {vertices, dense ? dense_edges(vertices, count, random) : sparse_edges(vertices, count, random)};
}

}  // namespace oscillon
