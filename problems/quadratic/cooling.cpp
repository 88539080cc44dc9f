#include "problems/quadratic/cooling.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <vector>

#include "model/random.hpp"
#include "problems/quadratic/logarithm.hpp"

namespace oscillon {
namespace {

constexpr int kSweepsOfDescent = 4;
constexpr double kHotShareOfFirmness = 0.35;
constexpr double kColdShareOfHot = 0.27;
constexpr double kMostColdShareOfStrength = 0.25;
constexpr double kColdShareOfLightLink = 0.6;
/// In these last stages the temperature falls to 0, while the reluctance rises to its last value.
constexpr double kStagesOfQuench = 40;
constexpr double kLastReluctance = 3;

/// What a flip would cost after a short descent from fixed random values, as a mean over the variables that
/// are then set, or over the others if theirs is lower.
double mean_firmness(const Couplings& couplings) {
  std::vector<std::uint8_t> values(couplings.size());
  for (NodeId variable = 0; variable < couplings.size(); ++variable)
    values[variable] = subdraw(1, variable) & 1;
  for (int sweep = 0; sweep < kSweepsOfDescent; ++sweep) {
    for (NodeId variable = 0; variable < couplings.size(); ++variable) {
      if (const std::int64_t field = couplings.field(variable, values); field != 0)
        values[variable] = field < 0 ? 1 : 0;
    }
  }
  std::array<double, 2> sums{};
  std::array<double, 2> counts{};
  for (NodeId variable = 0; variable < couplings.size(); ++variable) {
    if (couplings.links[variable].empty()) continue;
    sums[values[variable]] += std::abs(static_cast<double>(couplings.field(variable, values)));
    ++counts[values[variable]];
  }
  if (sums[0] == 0 || sums[1] == 0) return (sums[0] + sums[1]) / std::max(1.0, counts[0] + counts[1]);
  return std::min(sums[0] / counts[0], sums[1] / counts[1]);
}

/// By variable with links: the root of the sum of their squared weights.
std::vector<double> strengths_of(const Couplings& couplings) {
  std::vector<double> strengths;
  for (NodeId variable = 0; variable < couplings.size(); ++variable) {
    double squares = 0;
    for (const Couplings::Link& link : couplings.links[variable])
      squares += static_cast<double>(link.weight) * static_cast<double>(link.weight);
    if (squares > 0) strengths.push_back(std::sqrt(squares));
  }
  return strengths;
}

/// The size of weight that a tenth of the links stay below. There must be links.
double light_link(const Couplings& couplings) {
  std::vector<std::int64_t> sizes;
  sizes.reserve(couplings.links.items.size());
  for (const Couplings::Link& link : couplings.links.items) sizes.push_back(std::abs(link.weight));
  const auto light = sizes.begin() + std::ssize(sizes) / 10;
  std::ranges::nth_element(sizes, light);
  return static_cast<double>(*light);
}

}  // namespace

Temperatures temperatures_for(const Couplings& couplings) {
  std::vector<double> strengths = strengths_of(couplings);
  if (strengths.empty()) return {0, 0};
  const double mean =
      std::accumulate(strengths.begin(), strengths.end(), 0.0) / static_cast<double>(strengths.size());
  const auto weak = strengths.begin() + std::ssize(strengths) / 10;
  std::ranges::nth_element(strengths, weak);
  const double firmness = mean_firmness(couplings);
  const double hot = kHotShareOfFirmness * (firmness > 0 ? firmness : mean);
  // Weakly linked variables freeze later, however firmly the others are held.
  const double cold =
      std::min(kColdShareOfHot * hot * std::min(1.0, 2 * *weak / mean), kMostColdShareOfStrength * *weak);
  // Finely graded weights leave minima that differ by less than that tells apart.
  return {hot, std::clamp(kColdShareOfLightLink * light_link(couplings), cold / 2, cold)};
}

const std::array<double, 1U << kKickBits>& kick_quantiles() {
  static const auto quantiles = [] {
    std::array<double, 1U << kKickBits> all{};
    for (std::size_t index = 0; index < all.size(); ++index)
      all[index] = -portable_log((static_cast<double>(index) + 0.5) / static_cast<double>(all.size()));
    return all;
  }();
  return quantiles;
}

std::array<CoolingStage, kCoolingStages> cooling_stages(Temperatures temperatures) {
  std::array<CoolingStage, kCoolingStages> stages{};
  if (temperatures.hot == 0) return stages;
  double ratio = temperatures.cold / temperatures.hot;
  for (std::size_t parts = 1; parts < kCoolingStages; parts *= 2) ratio = std::sqrt(ratio);
  double temperature = temperatures.hot;
  for (std::size_t stage = 0; stage < kCoolingStages; ++stage, temperature *= ratio) {
    const double left = std::min(1.0, static_cast<double>(kCoolingStages - 1 - stage) / kStagesOfQuench);
    stages[stage] = {temperature * left, kLastReluctance * (1 - left)};
  }
  return stages;
}

}  // namespace oscillon
