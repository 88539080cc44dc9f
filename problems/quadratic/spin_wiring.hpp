#pragma once

#include "model/network.hpp"
#include "problems/quadratic/quadratic.hpp"
#include "problems/quadratic/spin_rule.hpp"

namespace oscillon {

/// A Spin for each variable, which feeds those that it is linked to. The weights are scaled by a power of two
/// to fill a Spin's field, and rounded if they then are not whole.
Network wire_spins(const Couplings& couplings);

NetworkSize spins_size(const Quadratic& quadratic);

/// The pairs of variables whose weight is 0 in that network.
std::uint64_t links_rounded_away(const Couplings& couplings);

/// On the scale of that network's weights.
Temperatures spin_temperatures(const Couplings& couplings);

/// The first anneal takes so many ticks.
Spin make_spin(Temperatures temperatures, double ticks, std::uint16_t repeat);

}  // namespace oscillon
