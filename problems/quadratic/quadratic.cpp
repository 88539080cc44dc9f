#include "problems/quadratic/quadratic.hpp"

#include <fmt/format.h>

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

std::string WeightScale::decimal(std::int64_t units) const {
  std::int32_t places = units == 0 ? 0 : decimals;
  for (; places > 0 && units % 10 == 0; --places) units /= 10;
  if (places == 0) return std::to_string(units);
  if (places < 0 || places > kMostExactDecimals) return fmt::format("{}e{}", units, -places);
  std::string digits = fmt::format("{:0{}}", std::abs(units), places + 1);
  return (units < 0 ? "-" : "") + digits.insert(digits.size() - places, ".");
}

std::int64_t WeightScale::units_up_to(double number) const {
  // An objective that was printed must meet itself as a target, though its weights were rounded one by one.
  if (!is_exact) number += std::abs(number) * 0x1p-46;
  const double nearest = std::round(std::clamp(number * factor(), -2 * kMostUnits, 2 * kMostUnits));
  return static_cast<std::int64_t>(nearest) - (nearest / factor() > number ? 1 : 0);
}

WeightScale WeightScale::for_weights(std::span<const WeightedPair> pairs) {
  double total = 0;
  for (const WeightedPair& pair : pairs) total += std::abs(pair.weight);
  for (WeightScale scale; scale.decimals <= kMostExactDecimals; ++scale.decimals) {
    const double factor = scale.factor();
    if (total * factor > kMostUnits) break;
    if (std::ranges::all_of(pairs,
                            [=](const WeightedPair& pair) { return is_whole_in(pair.weight, factor); }))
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
