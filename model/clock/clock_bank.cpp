#include "model/clock/clock_bank.hpp"

#include <algorithm>
#include <limits>
#include <utility>

#include "model/containers/fetch_soon.hpp"

namespace oscillon {

double ClockBank::bytes_for_a_node(const OscillatorOptions& options) {
  // A plan that has just grown holds its old room and its new.
  return sizeof(ClockState) + sizeof(std::uint32_t) + 2 * sizeof(Time) * options.mean_frequency();
}

void ClockBank::add_tile(std::span<const NodeId> nodes, std::span<const Oscillator> oscillators) {
  for (std::size_t place = 0; place < nodes.size(); ++place)
    clocks_.push_back(clockwork_.start(nodes[place], oscillators[place]));
  tile_starts_.push_back(clocks_.size());
}

std::span<ClockState> ClockBank::clocks_on(std::size_t tile) {
  return std::span(clocks_).subspan(tile_starts_[tile], tile_starts_[tile + 1] - tile_starts_[tile]);
}

const ClockBank::Plan& ClockBank::plan_next_cycle() {
  const Time start = next_cycle_++ * clockwork_.cycle();
  const Time end = start + clockwork_.cycle();
  plan_.items.clear();
  if (are_coupled()) {
    plan_.starts.resize(1);
    for (std::size_t tile = 0; tile + 1 < tile_starts_.size(); ++tile)
      plan_coupled(clocks_on(tile), start, end);
  } else {
    plan_singly(end);
  }
  if (plan_.items.size() > std::numeric_limits<std::uint32_t>::max())
    throw UserError("a cycle has over four billion ticks on one thread; lower the frequencies");
  plan_.items.resize(plan_.items.size() + Plan::kPadding);
  return plan_;
}

[[gnu::flatten]] void ClockBank::plan_singly(Time end) {
  // A copy, whose members need not be read again after each store.
  const Clockwork clockwork = clockwork_;
  plan_.starts.resize(clocks_.size() + 1);
  auto row_end = plan_.starts.begin();
  for (ClockState& clock : clocks_) {
    for (; clock.tick < end; clockwork.step(clock)) plan_.items.push_back(clock.tick);
    *++row_end = static_cast<std::uint32_t>(plan_.items.size());
  }
}

void ClockBank::plan_coupled(std::span<ClockState> clocks, Time start, Time end) {
  const std::span<const CoupledArray::Tick> ticks = array_.run(clockwork_, clocks, start, end);
  plan_.starts.resize(plan_.starts.size() + clocks.size());
  // Each holds its row's length, then its start, and at last its end.
  const std::span rows = std::span(plan_.starts).last(clocks.size());
  for (const CoupledArray::Tick& tick : ticks) ++rows[tick.place];
  std::size_t size = plan_.items.size();
  for (std::uint32_t& row : rows) size += std::exchange(row, static_cast<std::uint32_t>(size));
  plan_.items.resize(size);
  for (const CoupledArray::Tick& tick : ticks) plan_.items[rows[tick.place]++] = tick.time;
}

Time ClockBank::first_tick_from(std::size_t node, Time time) {
  if (!are_coupled()) return clockwork_.skip_to(clocks_[node], time);
  if (node >= plan_.size()) return kNever;
  const std::span<const Time> ticks = plan_[node];
  const auto tick = std::ranges::lower_bound(ticks, time);
  return tick == ticks.end() ? kNever : *tick;
}

void ClockBank::prefetch(std::size_t node) const {
  if (!are_coupled()) return fetch_soon(&clocks_[node]);
  if (node < plan_.size()) fetch_soon(&plan_.starts[node]);
}

std::vector<std::int64_t> ClockBank::save(std::size_t tile, Cycle cycle) {
  std::vector<std::int64_t> words;
  for (ClockState& clock : clocks_on(tile)) {
    clockwork_.skip_to(clock, cycle * clockwork_.cycle());
    clockwork_.save(clock, words);
  }
  return words;
}

void ClockBank::restore(std::size_t tile, Cycle cycle, std::span<const std::int64_t> words) {
  next_cycle_ = cycle;
  for (ClockState& clock : clocks_on(tile))
    words = clockwork_.restore(clock, cycle * clockwork_.cycle(), words);
}

void ClockBank::add_phases(Cycle cycle, const std::function<bool(NodeId)>& is_wanted,
                           std::vector<NodePhase>& phases) {
  while (are_coupled() && next_cycle_ < cycle) plan_next_cycle();
  const Time time = cycle * clockwork_.cycle();
  for (ClockState& clock : clocks_) {
    if (!is_wanted(clock.node)) continue;
    clockwork_.skip_to(clock, time);
    phases.push_back({clock.node, Clockwork::phase_at(clock, time)});
  }
}

}  // namespace oscillon
