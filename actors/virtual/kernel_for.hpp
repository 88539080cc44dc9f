#pragma once

#include <memory>

#include "actors/virtual/kernel/kernel_factory.hpp"
#include "actors/virtual/scheduled/scheduled_kernel.hpp"
#include "actors/virtual/sleepers/sleeper_kernel.hpp"

namespace oscillon {

template <class Rules>
std::unique_ptr<Kernel> make_scheduled_kernel(ShardState& state, const Rules& rules) {
  const Passage passage = passage_of(state.model);
  if (passage == Passage::kAnything)
    return std::make_unique<ScheduledKernel<Rules, Passage::kAnything>>(state, rules);
  if (passage == Passage::kLatency)
    return std::make_unique<ScheduledKernel<Rules, Passage::kLatency>>(state, rules);
  return std::make_unique<ScheduledKernel<Rules, Passage::kInstant>>(state, rules);
}

/// Compiles the kernels for these rules, which must outlive them.
template <class Rules>
KernelFactory kernel_for(const Rules& rules) {
  return [&rules](ShardState& state) {
    if constexpr (Rules::kHasSleepers) {
      return make_sleeper_kernel(state, rules);
    } else {
      return make_scheduled_kernel(state, rules);
    }
  };
}

}  // namespace oscillon
