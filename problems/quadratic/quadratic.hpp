#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace oscillon {

/// Beyond this, a sum of weights could leave the range of a double.
inline constexpr double kLargestWeight = 1e100;

/// Variables count from 0, and low <= high.
struct WeightedPair {
  std::uint32_t low;
  std::uint32_t high;
  double weight;

  bool operator==(const WeightedPair&) const = default;
};

/// How weights become the whole numbers in which costs are followed.
struct WeightScale {
  static constexpr std::int32_t kMostDecimals = 300;
  /// Of all weights together. Sums on the way to a cost may be four times as large.
  static constexpr double kMostUnits = 0x1p60;

  /// A unit of cost is 10^-decimals.
  std::int32_t decimals = 0;
  /// Whether every weight is a whole number of units.
  bool is_exact = true;

  /// The fewest decimals that hold all weights, or else the most with which no cost can overflow.
  static WeightScale for_weights(std::span<const WeightedPair> pairs);
  /// The units in a weight of 1.
  [[nodiscard]] double factor() const;
  /// So many units, with no digit lost and no needless one.
  [[nodiscard]] std::string decimal(std::int64_t units) const;
  /// The most that do not pass this number, but no further from 0 than twice any cost.
  [[nodiscard]] std::int64_t units_up_to(double number) const;

  bool operator==(const WeightScale&) const = default;
};

/// A function of variables that are 0 or 1, as a sum over pairs of them. Its kind says what a pair adds.
struct Quadratic {
  std::uint32_t variables = 0;
  /// Sorted by their variables. A pair may stand more than once.
  std::vector<WeightedPair> pairs = {};
  /// That of the whole problem, also in a piece of it.
  WeightScale scale = {};
  bool is_maximized = true;
  /// Each variable in [first_counted, end_counted) adds its own value: the size of a set.
  std::uint32_t first_counted = 0;
  std::uint32_t end_counted = 0;

  bool operator==(const Quadratic&) const = default;
};

/// Brings pairs into the order of Quadratic::pairs. Equal ones keep theirs.
void sort_pairs(std::vector<WeightedPair>& pairs);

/// Sorts the pairs, and finds their scale.
Quadratic make_quadratic(std::uint32_t variables, std::vector<WeightedPair> pairs, bool is_maximized);

}  // namespace oscillon
