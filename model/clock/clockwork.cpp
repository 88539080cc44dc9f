#include "model/clock/clockwork.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

namespace oscillon {
namespace {

constexpr int kFractionBits = Oscillator::kFractionBits;
constexpr std::int64_t kPicosecond = std::int64_t{1} << kFractionBits;
constexpr Share32 kLowestLevel = kWholeShare / 2;
constexpr Share32 kHighestLevel = kWholeShare + kWholeShare / 2;

/// A node never ticks twice in a picosecond.
std::int64_t shortest_period(const ClockState& clock) {
  return std::max(kPicosecond, static_cast<std::int64_t>((clock.own_period + 9) / 10));
}

void postpone(ClockState& clock, std::uint64_t period) {
  const std::uint64_t sum = clock.fraction + period;
  clock.tick += static_cast<Time>(sum >> kFractionBits);
  clock.fraction = static_cast<std::uint32_t>(sum % kPicosecond);
}

Share32 reflected(Share32 level) {
  while (level < kLowestLevel || level > kHighestLevel)
    level = 2 * std::clamp(level, kLowestLevel, kHighestLevel) - level;
  return level;
}

}  // namespace

Clockwork::Clockwork(const Oscillators& oscillators)
    : cycle_(oscillators.cycle()),
      is_periodic_(oscillators.options().is_periodic()),
      is_poisson_(oscillators.options().ticks == TickMode::kPoisson),
      couples_(oscillators.options().coupling > 0),
      drifts_(oscillators.options().drift > 0),
      jitter_(share_of(oscillators.options().jitter)),
      drift_(share_of(oscillators.options().drift)),
      coupling_(share_of(oscillators.options().coupling)),
      normal_(jitter_ != 0 || drifts_ ? &NormalTable::get() : nullptr),
      poisson_gaps_(oscillators.seed(), Purpose::kPoissonTick),
      jitter_key_(RandomStream(oscillators.seed(), Purpose::kJitter).draw(0).first),
      drift_key_(RandomStream(oscillators.seed(), Purpose::kDrift).draw(0).first) {}

ClockState Clockwork::start(NodeId node, Oscillator oscillator) const {
  ClockState clock{.tick = 0,
                   .fraction = 0,
                   .node = node,
                   .count = 0,
                   .length = oscillator.period,
                   .own_period = oscillator.period,
                   .earliest = 0,
                   .level = kWholeShare,
                   .level_cycle = 0};
  if (is_poisson_) {
    clock.tick = -1;
    clock.tick += poisson_gap(clock, oscillator.period);
  } else {
    postpone(clock, oscillator.phase);
  }
  return clock;
}

Time Clockwork::poisson_gap(const ClockState& clock, std::uint64_t period) const {
  const double unit =
      uniform_unit(poisson_gaps_.draw(clock.node, static_cast<std::uint64_t>(clock.tick)).first);
  return std::max<Time>(1, std::llround(-std::log(1 - unit) * Oscillator::picoseconds(period)));
}

std::uint64_t Clockwork::drifted_period(ClockState& clock) const {
  const std::uint64_t key = subdraw(drift_key_, clock.node);
  while ((clock.level_cycle + 1) * cycle_ <= clock.tick) {
    const Share32 deviate = normal_->deviate(subdraw(key, ++clock.level_cycle));
    clock.level = reflected(clock.level + times_share(deviate, drift_));
  }
  // Half the inverse, since a dividend of 2^64 would take a far slower division.
  const std::uint64_t half_inverse = (std::uint64_t{1} << 63) / static_cast<std::uint64_t>(clock.level);
  return static_cast<std::uint64_t>(__uint128_t{clock.own_period} * half_inverse >> 31);
}

void Clockwork::step(ClockState& clock) const {
  std::uint64_t period = drifts_ ? drifted_period(clock) : clock.own_period;
  ++clock.count;
  if (is_poisson_) {
    clock.tick += poisson_gap(clock, period);
    return;
  }
  if (!is_periodic_) {
    auto length = static_cast<std::int64_t>(period);
    if (jitter_ != 0) {
      const Share32 deviate = normal_->deviate(subdraw(subdraw(jitter_key_, clock.node), clock.count));
      length += times_share(length, times_share(deviate, jitter_));
    }
    const std::int64_t shortest = shortest_period(clock);
    clock.length = period = static_cast<std::uint64_t>(std::max(length, shortest));
    clock.earliest = clock.tick + (shortest >> kFractionBits);
  }
  postpone(clock, period);
}

Time Clockwork::skip_to(ClockState& clock, Time time) const {
  if (is_periodic_ && time - clock.tick > cycle_) {
    const Oscillator onward{.period = clock.own_period, .phase = clock.fraction};
    const std::uint64_t ticks = onward.ticks_before(time - clock.tick);
    clock.count += ticks;
    clock.tick += onward.tick(ticks);
    clock.fraction = static_cast<std::uint32_t>(onward.exact_tick(ticks) % kPicosecond);
  }
  while (clock.tick < time) step(clock);
  return clock.tick;
}

void Clockwork::pull(ClockState& neighbour, const ClockState& source) const {
  const auto length = static_cast<std::int64_t>(neighbour.length);
  const std::int64_t to_next =
      (neighbour.tick - source.tick) * kPicosecond + neighbour.fraction - source.fraction;
  // Either is as likely as the other, so a branch would be mispredicted.
  const std::int64_t to_nearest = to_next - (length & -static_cast<std::int64_t>(to_next > length / 2));
  const std::int64_t moved = neighbour.fraction - times_share(to_nearest, coupling_);
  neighbour.tick += moved >> kFractionBits;
  neighbour.fraction = static_cast<std::uint32_t>(moved & (kPicosecond - 1));
  if (neighbour.tick < neighbour.earliest) [[unlikely]] {
    neighbour.tick = neighbour.earliest;
    neighbour.fraction = 0;
  }
}

std::int64_t Clockwork::phase_at(const ClockState& clock, Time time) {
  const __uint128_t to_next = static_cast<__uint128_t>(clock.tick - time) << kFractionBits | clock.fraction;
  const auto short_of_tick = static_cast<std::uint64_t>((to_next << NodePhase::kFractionBits) / clock.length);
  return static_cast<std::int64_t>((clock.count << NodePhase::kFractionBits) - short_of_tick);
}

void Clockwork::for_each_saved(auto& clock, const auto& visit) const {
  const auto visit_all = [&](auto&... members) { (visit(members), ...); };
  if (is_periodic_) return;
  visit_all(clock.tick);
  if (!is_poisson_) visit_all(clock.fraction, clock.count, clock.length);
  if (couples_) visit_all(clock.earliest);
  if (drifts_) visit_all(clock.level, clock.level_cycle);
}

void Clockwork::save(const ClockState& clock, std::vector<std::int64_t>& words) const {
  for_each_saved(clock, [&](auto member) { words.push_back(static_cast<std::int64_t>(member)); });
}

std::span<const std::int64_t> Clockwork::restore(ClockState& clock, Time time,
                                                 std::span<const std::int64_t> words) const {
  if (is_periodic_) skip_to(clock, time);
  for_each_saved(clock, [&]<class T>(T& member) {
    if (words.empty()) throw std::logic_error("a tile was saved with other clocks");
    member = static_cast<T>(words.front());
    words = words.subspan(1);
  });
  return words;
}

}  // namespace oscillon
