#pragma once

#include "actors/virtual/kernel/kernel.hpp"
#include "actors/virtual/sleepers/due_event.hpp"
#include "actors/virtual/sleepers/silent_events.hpp"
#include "model/containers/calendar.hpp"

namespace oscillon {

/// The events on their way to a worker's nodes: in the present step, in later ones, and in none.
class EventAgenda {
 public:
  struct Turn {
    Recipients recipients;
    /// The silent events from here on were sent after it, so it must not find them heard.
    SilentEvents::Mark mark;
  };

  explicit EventAgenda(ShardState& state);

  void add(Time time, Time flight, EventName name, Recipients recipients) {
    if (flight == 0) {
      now.append() = {recipients, silent.mark()};
    } else {
      later.push({time + flight, name, recipients});
    }
  }
  /// At least one target, and no more than Recipients can hold.
  [[nodiscard]] Recipients recipients_of(TargetRun run, std::uint16_t code) const {
    const ListTable& lists = state_.tables.lists;
    const LocalTarget first = lists.target(run.first);
    return {{first.node, first.port ^ code},
            lists.entry_at(run, 1),
            static_cast<std::uint16_t>(run.count - 1),
            code};
  }

  /// Adds an event that was emitted at `time`, for some of its targets.
  void fan_out(const Packet& packet, Time time, TargetRun targets);
  void take_packets(std::span<const Packet> packets);
  void take_deliveries(std::span<const Delivery> deliveries);

  void expect(const PendingEvent& event);

  // Between cycles.
  void for_each_in_flight(const Kernel::PendingVisitor& visit) const;
  [[nodiscard]] EventCounts counts() const;

  /// One for each target, apart from those that came by a shortcut, each of which is a whole emission. Both
  /// spare the kernel from counting as it delivers.
  std::uint64_t events_added = 0;
  std::uint64_t events_by_shortcut = 0;

  /// First in, first out.
  Pile<Turn> now;
  Calendar<DueEvent> later;
  SilentEvents silent;

 private:
  void fan_out_by_tile(const Packet& packet, Time time, TargetRun targets);
  void fan_out_by_chance(const Packet& packet, Time time, TargetRun targets);
  /// Any number of targets. The flight may be kLost.
  void add_run(Time time, Time flight, EventName name, TargetRun run, std::uint16_t code);

  ShardState& state_;
};

}  // namespace oscillon
