#pragma once

#include <array>
#include <span>
#include <string_view>

namespace oscillon {

using Coordinates = std::array<double, 3>;

/// One of the distance functions of TSPLIB 95 (G. Reinelt).
struct Metric {
  /// Its EDGE_WEIGHT_TYPE.
  std::string_view name;
  std::size_t dimensions;
  /// A whole number, which may be too large for a Distance.
  double (*distance)(const Coordinates&, const Coordinates&);
};

std::span<const Metric> all_metrics();

}  // namespace oscillon
