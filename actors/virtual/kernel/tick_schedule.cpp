#include "actors/virtual/kernel/tick_schedule.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <numeric>

namespace oscillon {
namespace {

constexpr int kFractionBits = Oscillator::kFractionBits;

}  // namespace

void TickSchedule::reserve(std::size_t nodes) {
  clocks_.reserve(nodes);
  handles_.reserve(nodes);
}

void TickSchedule::add(std::uint32_t handle, NodeId id, Oscillator oscillator) {
  clocks_.push_back({oscillator.phase, oscillator.period});
  handles_.push_back(handle);
  if (oscillators_.poisson()) ids_.push_back(id);
  ticks_per_picosecond_ += 1 / Oscillator::picoseconds(oscillator.period);
}

void TickSchedule::start_at(Time time) {
  for (std::size_t node = 0; node < clocks_.size(); ++node) {
    Clock& clock = clocks_[node];
    if (!oscillators_.poisson()) {
      const Oscillator oscillator{.period = clock.period, .phase = clock.next};
      clock.next = static_cast<std::uint64_t>(oscillator.exact_tick(oscillator.ticks_before(time)));
    } else if (time == 0) {
      set_poisson_tick(node, oscillators_.poisson_tick(ids_[node], clock.period, -1));
    }
  }
  span_start_ = span_end_ = time;
  end_ticks(0);
}

Time TickSchedule::tick_after_span(std::size_t node) const {
  const std::uint64_t next = clocks_[node].next;
  if (oscillators_.poisson()) return static_cast<Time>(next);
  const std::uint64_t offset = next - (static_cast<std::uint64_t>(span_end_) << kFractionBits);
  return span_end_ + static_cast<Time>(offset >> kFractionBits);
}

Time TickSchedule::first_tick_from(std::size_t node, Time time) {
  Time tick = tick_after_span(node);
  if (oscillators_.poisson()) {
    while (tick < time) tick = oscillators_.poisson_tick(ids_[node], clocks_[node].period, tick);
    set_poisson_tick(node, tick);
    return tick;
  }
  if (tick >= time) return tick;
  const std::uint64_t phase = clocks_[node].next - (static_cast<std::uint64_t>(span_end_) << kFractionBits);
  const Oscillator from_span_end{.period = clocks_[node].period, .phase = phase};
  return span_end_ + from_span_end.tick(from_span_end.ticks_before(time - span_end_));
}

void TickSchedule::plan_span(Time limit) {
  // Fast oscillators get shorter spans, so that the ticks held stay in proportion to the nodes.
  const double most_ticks = 2 * static_cast<double>(clocks_.size()) + 4096;
  const double longest =
      std::clamp<double>(most_ticks / ticks_per_picosecond_, 1, std::numeric_limits<std::uint32_t>::max());
  span_start_ = span_end_;
  span_end_ = std::min(limit, span_start_ + static_cast<Time>(longest));
  const std::size_t count = oscillators_.poisson() ? write_poisson_ticks() : write_periodic_ticks();
  sort_ticks(count);
  end_ticks(count);
}

std::size_t TickSchedule::write_periodic_ticks() {
  const auto start = static_cast<std::uint64_t>(span_start_) << kFractionBits;
  const auto length = static_cast<std::uint64_t>(span_end_ - span_start_) << kFractionBits;
  // Each oscillator has at most one tick more than its average.
  const double average = ticks_per_picosecond_ * static_cast<double>(span_end_ - span_start_);
  const std::size_t room = static_cast<std::size_t>(average * 1.001) + clocks_.size() + kLookahead + 2;
  if (ticks_.size() < room) ticks_.resize(room);

  Tick* out = ticks_.data();
  const std::uint32_t* handle = handles_.data();
  for (Clock& clock : clocks_) {
    std::uint64_t offset = clock.next - start;
    const std::uint64_t period = clock.period;
    do {
      // Most nodes tick once, some twice and some not at all: two tries without a branch cover them.
      for (int attempt = 0; attempt < 2; ++attempt) {
        const std::uint64_t due = offset < length ? 1 : 0;
        *out = {static_cast<std::uint32_t>(offset >> kFractionBits), *handle};
        out += due;
        offset += period & -due;
      }
    } while (offset < length);
    clock.next = start + offset;
    ++handle;
  }
  return static_cast<std::size_t>(out - ticks_.data());
}

std::size_t TickSchedule::write_poisson_ticks() {
  ticks_.clear();
  for (std::size_t node = 0; node < clocks_.size(); ++node) {
    Time time = tick_after_span(node);
    for (; time < span_end_; time = oscillators_.poisson_tick(ids_[node], clocks_[node].period, time)) {
      ticks_.push_back({static_cast<std::uint32_t>(time - span_start_), handles_[node]});
    }
    set_poisson_tick(node, time);
  }
  return ticks_.size();
}

void TickSchedule::sort_ticks(std::size_t count) {
  if (count < 2) return;
  constexpr int kWidestDigit = 11;
  const auto bits = static_cast<int>(std::bit_width(static_cast<std::uint64_t>(span_end_ - span_start_ - 1)));
  const int widest = std::clamp(static_cast<int>(std::bit_width(count)), 4, kWidestDigit);
  const int passes = (bits + widest - 1) / widest;
  if (spare_.size() < ticks_.size()) spare_.resize(ticks_.size());
  for (int pass = 0; pass < passes; ++pass) {
    const int digit_bits = (bits + passes - 1) / passes;
    const int shift = pass * digit_bits;
    const std::uint32_t mask = (1U << digit_bits) - 1;
    const std::span<const Tick> ticks(ticks_.data(), count);
    bins_.assign(mask + 1, 0);
    std::uint32_t* bins = bins_.data();
    for (const Tick tick : ticks) ++bins[tick.offset >> shift & mask];
    std::exclusive_scan(bins_.begin(), bins_.end(), bins_.begin(), 0U);
    Tick* sorted = spare_.data();
    for (const Tick tick : ticks) sorted[bins[tick.offset >> shift & mask]++] = tick;
    ticks_.swap(spare_);
  }
}

void TickSchedule::end_ticks(std::size_t count) {
  if (ticks_.size() <= count + kLookahead) ticks_.resize(count + kLookahead + 1);
  ticks_[count] = {static_cast<std::uint32_t>(span_end_ - span_start_), 0};
  count_ = count;
  next_ = ticks_.data();
}

}  // namespace oscillon
