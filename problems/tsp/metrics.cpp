#include "problems/tsp/metrics.hpp"

#include <algorithm>
#include <cmath>

namespace oscillon {
namespace {

using Point = const Coordinates&;

double nearest(double length) {
  return std::floor(length + 0.5);
}

Coordinates apart(Point a, Point b) {
  return {std::abs(a[0] - b[0]), std::abs(a[1] - b[1]), std::abs(a[2] - b[2])};
}

double squared(Point a, Point b) {
  const auto [x, y, z] = apart(a, b);
  return x * x + y * y + z * z;
}

double euclidean(Point a, Point b) {
  return nearest(std::sqrt(squared(a, b)));
}

double ceiling(Point a, Point b) {
  return std::ceil(std::sqrt(squared(a, b)));
}

double pseudo_euclidean(Point a, Point b) {
  return std::ceil(std::sqrt(squared(a, b) / 10));
}

double manhattan(Point a, Point b) {
  const auto [x, y, z] = apart(a, b);
  return nearest(x + y + z);
}

double maximum(Point a, Point b) {
  return nearest(std::ranges::max(apart(a, b)));
}

/// From DDD.MM. The published optima need the degrees cut off, and this value of pi.
double radians(double degrees_and_minutes) {
  constexpr double kPi = 3.141592;
  const double degrees = std::trunc(degrees_and_minutes);
  return kPi * (degrees + 5 * (degrees_and_minutes - degrees) / 3) / 180;
}

/// Between latitudes and longitudes, in km.
double geographical(Point a, Point b) {
  constexpr double kEarthRadius = 6378.388;
  const double q1 = std::cos(radians(a[1]) - radians(b[1]));
  const double q2 = std::cos(radians(a[0]) - radians(b[0]));
  const double q3 = std::cos(radians(a[0]) + radians(b[0]));
  const double cosine = std::clamp(0.5 * ((1 + q1) * q2 - (1 - q1) * q3), -1.0, 1.0);
  return std::floor(kEarthRadius * std::acos(cosine) + 1);
}

/// The time that a diffractometer's three motors take. The first can turn either way round.
double positioning(Point a, Point b, Point speeds) {
  const auto [phi, chi, two_theta] = apart(a, b);
  const double turn = std::min(phi, std::abs(phi - 360));
  return nearest(100 * std::max({turn / speeds[0], chi / speeds[1], two_theta / speeds[2]}));
}

double xray1(Point a, Point b) {
  return positioning(a, b, {1, 1, 1});
}

double xray2(Point a, Point b) {
  return positioning(a, b, {1.25, 1.5, 1.15});
}

constexpr std::array<Metric, 11> kMetrics{{{"EUC_2D", 2, euclidean},
                                           {"EUC_3D", 3, euclidean},
                                           {"CEIL_2D", 2, ceiling},
                                           {"ATT", 2, pseudo_euclidean},
                                           {"MAN_2D", 2, manhattan},
                                           {"MAN_3D", 3, manhattan},
                                           {"MAX_2D", 2, maximum},
                                           {"MAX_3D", 3, maximum},
                                           {"GEO", 2, geographical},
                                           {"XRAY1", 3, xray1},
                                           {"XRAY2", 3, xray2}}};

}  // namespace

std::span<const Metric> all_metrics() {
  return kMetrics;
}

}  // namespace oscillon
