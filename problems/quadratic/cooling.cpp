#include "problems/quadratic/cooling.hpp"

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <vector>

#include "model/random.hpp"
#include "problems/quadratic/logarithm.hpp"

namespace oscillon {
namespace {

double knob(const char* name, double usual) {
  const char* text = std::getenv(name);
  return text ? std::atof(text) : usual;
}

constexpr int kSweepsOfDescent = 4;

/// By variable: what it would cost to flip, and its value, after a short descent from fixed random values.
/// Returns the mean of that cost over the variables that are set, or over the others if theirs is lower.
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

/// By variable with links: the greatest of their weights.
std::vector<double> strongest_links(const Couplings& couplings) {
  std::vector<double> strongest;
  for (NodeId variable = 0; variable < couplings.size(); ++variable) {
    std::int64_t weight = 0;
    for (const Couplings::Link link : couplings.links[variable])
      weight = std::max(weight, std::abs(link.weight));
    if (weight != 0) strongest.push_back(static_cast<double>(weight));
  }
  return strongest;
}

}  // namespace

Temperatures temperatures_for(const Couplings& couplings) {
  std::vector<double> strongest = strongest_links(couplings);
  if (strongest.empty()) return {0, 0};
  double mean = 0;
  for (const double weight : strongest) mean += weight / static_cast<double>(strongest.size());
  const auto weak = strongest.begin() + std::ssize(strongest) / 10;
  std::ranges::nth_element(strongest, weak);
  const double firmness = mean_firmness(couplings);
  const double hot = knob("HOT", 0.33) * (firmness > 0 ? firmness : mean);
  // Weakly linked variables freeze later.
  return {hot, hot / knob("RATIO", 3.5) * std::min(1.0, 2 * *weak / mean)};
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
  const auto quench = static_cast<std::size_t>(knob("QUENCH", 40));
  for (std::size_t stage = 0; stage < kCoolingStages; ++stage, temperature *= ratio) {
    const double left =
        std::min(1.0, static_cast<double>(kCoolingStages - 1 - stage) / static_cast<double>(quench));
    stages[stage] = {temperature * left, knob("TIE", 0) + knob("FADE", 3) * (1 - left)};
  }
  return stages;
}

}  // namespace oscillon
