#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

namespace oscillon {

/// From 0.
using City = std::uint32_t;
using Distance = std::uint32_t;

/// The network has a node for each pair.
inline constexpr City kMaxCities = 5000;
inline constexpr Distance kMaxDistance = 0x7fffffff;

/// A symmetric travelling-salesman problem.
struct Tsp {
  struct Place {
    double x;
    double y;

    bool operator==(const Place&) const = default;
  };

  /// At least 1.
  City cities = 1;
  /// The matrix below its diagonal, row by row.
  std::vector<Distance> distances;
  /// Where to draw each city. Empty if the file does not say.
  std::vector<Place> places;

  [[nodiscard]] std::size_t pairs() const { return std::size_t{cities} * (cities - 1) / 2; }

  /// Where two different cities are in `distances`.
  static std::size_t pair_of(City a, City b) {
    const std::size_t row = std::max(a, b);
    return row * (row - 1) / 2 + std::min(a, b);
  }

  [[nodiscard]] Distance distance(City a, City b) const { return a == b ? 0 : distances[pair_of(a, b)]; }

  bool operator==(const Tsp&) const = default;
};

class ProblemKind;
const ProblemKind& usual_kind(const Tsp& tsp);

}  // namespace oscillon
