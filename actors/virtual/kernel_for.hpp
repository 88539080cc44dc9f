#pragma once

#include <memory>
#include <type_traits>

#include "actors/virtual/kernel/kernel_factory.hpp"
#include "actors/virtual/scheduled/scheduled_kernel.hpp"
#include "actors/virtual/sleepers/sleeper_kernel.hpp"

namespace oscillon {

template <class Rules, Passage kPassage>
using KernelFor =
    std::conditional_t<Rules::kHasSleepers, SleeperKernel<Rules, kPassage>, ScheduledKernel<Rules, kPassage>>;

/// Compiles the kernels for these rules, which must outlive them.
template <class Rules>
KernelFactory kernel_for(const Rules& rules) {
  return [&rules](ShardState& state) -> std::unique_ptr<Kernel> {
    const Passage passage = passage_of(state.model);
    if (passage == Passage::kAnything)
      return std::make_unique<KernelFor<Rules, Passage::kAnything>>(state, rules);
    if (passage == Passage::kLatency)
      return std::make_unique<KernelFor<Rules, Passage::kLatency>>(state, rules);
    return std::make_unique<KernelFor<Rules, Passage::kInstant>>(state, rules);
  };
}

}  // namespace oscillon
