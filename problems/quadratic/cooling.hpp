#pragma once

#include <array>
#include <cstddef>

#include "problems/quadratic/couplings.hpp"

// What the network of spins and the sequential annealer share. A variable flips if that would raise the cost
// by less than the temperature times a random kick, which is the Metropolis rule.

namespace oscillon {

/// In units of cost.
struct Temperatures {
  double hot;
  double cold;
};

/// Suits them to how firmly these weights hold a variable in a local minimum.
Temperatures temperatures_for(const Couplings& couplings);

inline constexpr int kKickBits = 12;

/// Evenly spaced quantiles of the exponential distribution with mean 1.
const std::array<double, 1U << kKickBits>& kick_quantiles();

struct CoolingStage {
  double temperature;
  /// It is taken off each kick, so that moves on a tie fade out.
  double reluctance;
};

inline constexpr std::size_t kCoolingStages = 512;

/// Of equal length. The last has a temperature of 0, and so allows only moves that gain.
std::array<CoolingStage, kCoolingStages> cooling_stages(Temperatures temperatures);

}  // namespace oscillon
