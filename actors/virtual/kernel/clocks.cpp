#include "actors/virtual/kernel/clocks.hpp"

namespace oscillon {

void Clocks::add(NodeId id, Oscillator oscillator) {
  clocks_.push_back({oscillator.phase, oscillator.period});
  if (are_poisson()) ids_.push_back(id);
  ticks_per_picosecond_ += 1 / Oscillator::picoseconds(oscillator.period);
}

void Clocks::start_at(Time time) {
  for (std::size_t node = 0; node < clocks_.size(); ++node) {
    Clock& clock = clocks_[node];
    if (!are_poisson()) {
      const Oscillator oscillator{.period = clock.period, .phase = clock.next};
      clock.next = static_cast<std::uint64_t>(oscillator.exact_tick(oscillator.ticks_before(time)));
    } else if (time == 0) {
      set_poisson_tick(node, oscillators_.poisson_tick(ids_[node], clock.period, -1));
    }
  }
  origin_ = time;
}

Time Clocks::next_tick(std::size_t node) const {
  const std::uint64_t next = clocks_[node].next;
  if (are_poisson()) return static_cast<Time>(next);
  const std::uint64_t offset = next - (static_cast<std::uint64_t>(origin_) << Oscillator::kFractionBits);
  return origin_ + static_cast<Time>(offset >> Oscillator::kFractionBits);
}

Time Clocks::first_tick_from(std::size_t node, Time time) {
  Time tick = next_tick(node);
  if (are_poisson()) {
    while (tick < time) tick = oscillators_.poisson_tick(ids_[node], clocks_[node].period, tick);
    set_poisson_tick(node, tick);
    return tick;
  }
  if (tick >= time) return tick;
  const std::uint64_t phase =
      clocks_[node].next - (static_cast<std::uint64_t>(origin_) << Oscillator::kFractionBits);
  const Oscillator from_origin{.period = clocks_[node].period, .phase = phase};
  return origin_ + from_origin.tick(from_origin.ticks_before(time - origin_));
}

}  // namespace oscillon
