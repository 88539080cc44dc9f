#include "actors/virtual/sleepers/alarms.hpp"

#include <utility>

namespace oscillon {
namespace {

constexpr Time kAlarmBucketsInACycle = 8;
constexpr Time kCyclesOfAlarms = 3;

/// For a time that fits in 63 bits as fixed point. A division of whole numbers would take several times as
/// long.
Time first_early_tick_from(Oscillator oscillator, Time time) {
  const auto period = static_cast<std::int64_t>(oscillator.period);
  const std::int64_t passed =
      std::max<std::int64_t>(0, (time << Oscillator::kFractionBits) - oscillator.phase);
  // Its error is far below 1, so it is the number of the tick, or that of the one before.
  const auto ticks = static_cast<std::uint64_t>(
      static_cast<std::int64_t>(static_cast<double>(passed) / static_cast<double>(period)));
  std::uint64_t since_first = ticks * oscillator.period;
  while (since_first < static_cast<std::uint64_t>(passed)) since_first += oscillator.period;
  return static_cast<Time>((oscillator.phase + since_first) >> Oscillator::kFractionBits);
}

}  // namespace

Alarms::Alarms(ShardState& state)
    : state_(state),
      queue_(state.model.oscillators.cycle() / kAlarmBucketsInACycle,
             kCyclesOfAlarms * state.model.oscillators.cycle()) {}

[[gnu::flatten]] void Alarms::set(NodeHead& node) {
  const Step& step = state_.step;
  const bool missed_this_picosecond = step.kind == StepKind::kTick && node.id <= step.source;
  set_from(node, step.time + (missed_this_picosecond ? 1 : 0));
}

void Alarms::set_from(NodeHead& node, Time time) {
  auto& slumber = node.notes<Slumber>();
  const Time tick = first_tick_from(slumber, time);
  slumber.set_awake(true);
  if (tick == kNever) [[unlikely]]
    return unplanned_.push_back(&node);
  const Time alarm = std::min(tick, state_.step.time + kCyclesOfAlarms * state_.model.oscillators.cycle());
  queue_.push({alarm, state_.tables.offset_of(node), alarm == tick});
}

void Alarms::plan_cycle() {
  ClockBank& bank = *state_.clocks.bank();
  if (!bank.are_coupled()) return;
  bank.plan_next_cycle();
  for (NodeHead* node : std::exchange(unplanned_, {})) {
    node->notes<Slumber>().set_awake(false);
    if (!state_.model.rules[node->rule].is_idle(node->memory())) set_from(*node, state_.step.time);
  }
}

Time Alarms::first_tick_from(const Slumber& slumber, Time time) {
  if (!slumber.has_oscillator()) return state_.clocks.first_tick_from(slumber.clock(), time);
  const Time origin = state_.clocks.origin();
  const Oscillator from_origin = slumber.oscillator();
  if (time - origin >= Oscillator::kMaxPeriod)
    return origin + from_origin.tick(from_origin.ticks_before(time - origin));
  return origin + first_early_tick_from(from_origin, time - origin);
}

void Alarms::set_for_busy_nodes() {
  const Clocks& clocks = state_.clocks;
  for (std::uint32_t index = 0; index < state_.tables.heads.size(); ++index) {
    NodeHead& node = state_.tables.node_at(state_.tables.heads[index]);
    node.notes<Slumber>() =
        Slumber(index, clocks.are_periodic() ? std::optional(clocks.oscillator(index)) : std::nullopt);
    if (!state_.model.rules[node.rule].is_idle(node.memory())) set(node);
  }
}

}  // namespace oscillon
