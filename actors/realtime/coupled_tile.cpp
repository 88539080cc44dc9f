#include "actors/realtime/coupled_tile.hpp"

#include <algorithm>

namespace oscillon::realtime {
namespace {

constexpr Cycle kCyclesSearched = 2;
/// A node asks from at most a cycle ago, and another may have asked from within the next.
constexpr std::size_t kPlansKept = kCyclesSearched + 3;

}  // namespace

CoupledTile::CoupledTile(const Oscillators& oscillators, std::span<const NodeId> nodes,
                         std::span<const Oscillator> tuned)
    : bank_(oscillators), cycle_length_(oscillators.cycle()) {
  bank_.reserve(nodes.size());
  bank_.add_tile(nodes, tuned);
}

const ClockBank::Plan& CoupledTile::plan_of(Cycle cycle) {
  while (first_kept_ + std::ssize(plans_) <= cycle) {
    plans_.push_back(bank_.plan_next_cycle());
    if (plans_.size() <= kPlansKept) continue;
    plans_.pop_front();
    ++first_kept_;
  }
  return plans_[cycle - first_kept_];
}

Deadline CoupledTile::deadline_from(std::uint32_t place, Time time) {
  const std::lock_guard lock(mutex_);
  const Cycle first = std::max(first_kept_, time / cycle_length_);
  for (Cycle cycle = first; cycle < first + kCyclesSearched; ++cycle) {
    const std::span<const Time> ticks = plan_of(cycle)[place];
    if (const auto tick = std::ranges::lower_bound(ticks, time); tick != ticks.end()) return {*tick, true};
  }
  return {(first + kCyclesSearched) * cycle_length_ - 1, false};
}

}  // namespace oscillon::realtime
