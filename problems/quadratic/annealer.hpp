#pragma once

#include <memory>
#include <span>

#include "problems/quadratic/cooling.hpp"
#include "problems/sweeper.hpp"

namespace oscillon {

struct AnnealerSetup {
  Temperatures temperatures;
  /// The sweeps of the first anneal. Each further one is twice as long as the last.
  Cycle sweeps;
  std::uint64_t seed;
  std::span<const Value> start;
};

/// Simulated annealing that visits the variables in order. As in the codes of Isakov, Zintchenko, Rønnow and
/// Troyer, each keeps what its flip would cost and the random thresholds come from a table, so a visit
/// without a flip is one comparison.
std::unique_ptr<Sweeper> make_annealer(const Couplings& couplings, const AnnealerSetup& setup);

}  // namespace oscillon
