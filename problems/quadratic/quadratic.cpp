#include "problems/quadratic/quadratic.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>
#include <utility>

namespace oscillon {
namespace {

/// Higher powers of ten are not doubles.
constexpr std::int32_t kMostExactDecimals = 22;

bool is_whole_in(double weight, double factor) {
  const double units = std::round(weight * factor);
  return std::abs(units) <= 0x1p53 && units / factor == weight;
}

}  // namespace

double WeightScale::factor() const {
  // Unlike pow(), this rounds alike on every machine.
  const std::string text = "1e" + std::to_string(decimals);
  double power = 1;
  std::from_chars(text.data(), text.data() + text.size(), power);
  return power;
}

WeightScale WeightScale::for_weights(std::span<const WeightedPair> pairs) {
  double total = 0;
  for (const WeightedPair& pair : pairs) total += std::abs(pair.weight);
  for (WeightScale scale; scale.decimals <= kMostExactDecimals; ++scale.decimals) {
    const double factor = scale.factor();
    if (total * factor > kMostUnits) break;
    if (std::ranges::all_of(pairs, [=](const WeightedPair& pair) { return is_whole_in(pair.weight, factor); }))
      return scale;
  }
  WeightScale scale{kMostDecimals, false};
  while (total * scale.factor() > kMostUnits) --scale.decimals;
  return scale;
}

void sort_pairs(std::vector<WeightedPair>& pairs) {
  const auto key = [](const WeightedPair& pair) { return std::uint64_t{pair.low} << 32 | pair.high; };
  if (!std::ranges::is_sorted(pairs, {}, key)) std::ranges::stable_sort(pairs, {}, key);
}

Quadratic make_quadratic(std::uint32_t variables, std::vector<WeightedPair> pairs, bool is_maximized) {
  sort_pairs(pairs);
  const WeightScale scale = WeightScale::for_weights(pairs);
  return {variables, std::move(pairs), scale, is_maximized};
}

}  // namespace oscillon
