#include "actors/virtual/kernel/clocks.hpp"

namespace oscillon {

Clocks::Clocks(const Oscillators& oscillators) {
  if (!oscillators.options().is_periodic()) bank_.emplace(oscillators);
}

void Clocks::reserve(std::size_t nodes) {
  if (bank_) return bank_->reserve(nodes);
  clocks_.reserve(nodes);
}

void Clocks::add_tile(std::span<const NodeId> nodes, std::span<const Oscillator> oscillators) {
  if (bank_) bank_->add_tile(nodes, oscillators);
  for (const Oscillator& oscillator : oscillators) {
    if (!bank_) clocks_.push_back({oscillator.phase, oscillator.period});
    ticks_per_picosecond_ += 1 / Oscillator::picoseconds(oscillator.period);
  }
}

void Clocks::start_at(Time time) {
  for (Clock& clock : clocks_) {
    const Oscillator oscillator{.period = clock.period, .phase = clock.next};
    clock.next = static_cast<std::uint64_t>(oscillator.exact_tick(oscillator.ticks_before(time)));
  }
  origin_ = time;
}

Oscillator Clocks::oscillator(std::size_t node) const {
  const auto [next, period] = clocks_[node];
  return {period, next - (static_cast<std::uint64_t>(origin_) << Oscillator::kFractionBits)};
}

Time Clocks::next_tick(std::size_t node) const {
  return origin_ + oscillator(node).tick(0);
}

Time Clocks::first_tick_from(std::size_t node, Time time) {
  if (bank_) return bank_->first_tick_from(node, time);
  if (const Time tick = next_tick(node); tick >= time) return tick;
  const Oscillator from_origin = oscillator(node);
  return origin_ + from_origin.tick(from_origin.ticks_before(time - origin_));
}

}  // namespace oscillon
