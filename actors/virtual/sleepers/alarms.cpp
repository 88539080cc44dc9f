#include "actors/virtual/sleepers/alarms.hpp"

namespace oscillon {
namespace {

constexpr Time kAlarmBucketsInACycle = 16;
constexpr Time kCyclesOfAlarms = 3;

}  // namespace

Alarms::Alarms(ShardState& state)
    : state_(state),
      queue_(state.model.oscillators.cycle() / kAlarmBucketsInACycle,
             kCyclesOfAlarms * state.model.oscillators.cycle()) {}

void Alarms::set(NodeHead& node) {
  const Step& step = state_.step;
  auto& slumber = node.notes<Slumber>();
  const bool missed_this_picosecond = step.kind == StepKind::kTick && node.id <= step.source;
  const Time tick =
      state_.clocks.first_tick_from(slumber.clock, step.time + (missed_this_picosecond ? 1 : 0));
  const Time alarm = std::min(tick, step.time + kCyclesOfAlarms * state_.model.oscillators.cycle());
  slumber.is_awake = true;
  queue_.push({alarm, state_.tables.offset_of(node), alarm == tick});
}

void Alarms::set_for_busy_nodes() {
  std::uint32_t clock = 0;
  for (const std::uint32_t head : state_.tables.heads) {
    NodeHead& node = state_.tables.node_at(head);
    node.notes<Slumber>().clock = clock++;
    if (!state_.model.rules[node.rule].is_idle(node.memory())) set(node);
  }
}

}  // namespace oscillon
