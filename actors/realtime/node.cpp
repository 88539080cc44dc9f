#include "actors/realtime/node.hpp"

#include <boost/container/small_vector.hpp>

#include <utility>

namespace oscillon::realtime {
namespace {

struct Emissions final : Outputs {
  boost::container::small_vector<Port, 4> ports;

  void emit(Port port) override {
    if (port != 0) ports.push_back(port);
  }
};

class NodeRole final : public Role {
 public:
  NodeRole(NodeState state, Address address, const Surroundings& surroundings)
      : node_(std::move(state)),
        address_(address),
        around_(surroundings),
        clock_(around_.clockwork.start(node_.id, node_.oscillator)) {}

  /// Deadlines follow from the clocks alone, so that lateness does not add up.
  void set_timer_after(Time time) {
    deadline_ = node_.coupled_tile != nullptr ? node_.coupled_tile->deadline_from(node_.place, time + 1)
                                              : Deadline{around_.clockwork.skip_to(clock_, time + 1), true};
    around_.stage.post_at(deadline_.time, address_, {.kind = StepKind::kTick});
  }

  void take(const Mail& mail) override {
    if (mail.kind == StepKind::kTick && !deadline_.is_tick) return set_timer_after(deadline_.time);
    const Time now = around_.clock.now();
    const AnyRule& rule = *node_.rule;
    Word* memory = node_.memory.data();
    const Value before = rule.value(memory);
    Step step{now, mail.kind, node_.id, 0, node_.tile};
    Emissions emissions;
    if (mail.kind == StepKind::kArrival) {
      ++around_.journal.delivered;
      around_.journal.latency.add(now - mail.emitted);
      step.source = mail.source;
      step.emission = mail.emission;
    }
    if (mail.kind == StepKind::kTick) {
      keep_time(now);
      rule.tick(memory, emissions);
    } else {
      rule.receive(memory, mail.port, emissions);
    }
    const Value after = rule.value(memory);
    // Noted before it is sent, so that no effect stands before its cause.
    around_.journal.note(step, node_.id, after != before ? &after : nullptr,
                         {emissions.ports.data(), emissions.ports.size()});
    for (const Port port : emissions.ports) {
      emit(port, now, mail.kind != StepKind::kTick && rule.traits().budgeted);
    }
  }

  [[nodiscard]] std::string name() const override { return "node " + std::to_string(node_.id); }

 private:
  /// A node that is more than a cycle behind leaves out the ticks that it has missed.
  void keep_time(Time now) {
    ++around_.journal.ticks;
    const Time due = deadline_.time;
    around_.journal.lateness.add(now - due);
    if (now - due <= around_.clockwork.cycle()) return set_timer_after(due);
    const Time resumed = std::min(now, around_.end - 1);
    const Oscillator& oscillator = node_.oscillator;
    // Ticks that are not periodic have about the same mean rate.
    around_.journal.missed_ticks += oscillator.ticks_before(resumed + 1) - oscillator.ticks_before(due + 1);
    set_timer_after(resumed);
  }

  void emit(Port port, Time now, bool budgeted) {
    const Route route = node_.rule->route(port);
    const std::uint32_t list = node_.outlets[route.outlet];
    if (budgeted && !around_.guard.spend(node_.tile, around_.fabric.targets_of(list), now, node_.id)) return;
    around_.fabric.send({.port = route.code,
                         .emitted = now,
                         .source = node_.id,
                         .emission = emissions_++,
                         .list = list,
                         .source_tile = node_.tile,
                         .cascades = budgeted});
  }

  NodeState node_;
  Address address_;
  std::uint32_t emissions_ = 0;
  Deadline deadline_{};
  const Surroundings& around_;
  ClockState clock_;
};

}  // namespace

void spawn_node(NodeState state, Address address, const Surroundings& surroundings) {
  const std::uint32_t capacity = mailbox_capacity(state.inlets);
  auto role = std::make_unique<NodeRole>(std::move(state), address, surroundings);
  role->set_timer_after(-1);
  surroundings.stage.spawn(std::move(role), capacity);
}

}  // namespace oscillon::realtime
