#include "actors/virtual/sleepers/event_agenda.hpp"

#include <algorithm>

#include "actors/virtual/kernel/journey.hpp"

namespace oscillon {

EventAgenda::EventAgenda(ShardState& state)
    : later(short_flight(state.flights), state.flights.longest_flight()), state_(state) {}

[[gnu::flatten]] void EventAgenda::fan_out(const Packet& packet, Time time, TargetRun targets) {
  if (targets.count == 0) return;
  if (state_.flights.has_noise() || packet.has(Packet::kMeetsLoss))
    return fan_out_by_chance(packet, time, targets);
  fan_out_by_tile(packet, time, targets);
}

void EventAgenda::fan_out_by_tile(const Packet& packet, Time time, TargetRun targets) {
  const ShardTables& tables = state_.tables;
  const ListTable& lists = tables.lists;
  const Distances& distances = state_.flights.distances();
  const std::uint32_t last_node = lists.target(lists.entry_at(targets, targets.count - 1)).node;
  while (targets.count > 0) {
    const std::uint32_t node = lists.target(targets.first).node;
    tables.prefetch_node(node);
    const TileId tile = tables.own_tile_at(node);
    const std::uint32_t tile_end = tables.tile_ends[tile];
    TargetRun run{targets.first, last_node < tile_end ? targets.count : 1};
    while (run.count < targets.count && lists.target(lists.entry_at(run, run.count)).node < tile_end)
      ++run.count;
    add_run(time, distances.latency(packet.tile, distances.address_of(tables.first_tile + tile)),
            EventName::of(packet.source, packet.emission), run, packet.code);
    targets = {lists.entry_at(run, run.count), targets.count - run.count};
  }
}

void EventAgenda::fan_out_by_chance(const Packet& packet, Time time, TargetRun targets) {
  const Journey<Passage::kAnything> journey(state_.flights, packet, time);
  const EventName name = EventName::of(packet.source, packet.emission);
  TargetRun run{targets.first, 0};
  Time run_flight = kLost;
  state_.tables.lists.for_each(targets, [&](LocalTarget target, std::uint32_t entry) {
    if (const Time flight = journey.to(state_.tables.node_at(target.node)); flight != run_flight) {
      add_run(time, std::exchange(run_flight, flight), name, std::exchange(run, {entry, 0}), packet.code);
    }
    ++run.count;
  });
  add_run(time, run_flight, name, run, packet.code);
}

void EventAgenda::add_run(Time time, Time flight, EventName name, TargetRun run, std::uint16_t code) {
  if (flight == kLost) {
    state_.counts.dropped += run.count;
    return;
  }
  events_added += run.count;
  while (run.count > 0) {
    const std::uint32_t count = std::min(run.count, 1 + Recipients::kMostOthers);
    add(time, flight, name, recipients_of({run.first, count}, code));
    run = {state_.tables.lists.entry_at(run, count), run.count - count};
  }
}

void EventAgenda::take_packets(std::span<const Packet> packets) {
  constexpr std::size_t kFetchedAhead = 16;
  const ListTable& lists = state_.tables.lists;
  for (const Packet& packet : packets.first(std::min(kFetchedAhead, packets.size())))
    lists.prefetch(packet.list);
  for (std::size_t index = 0; index < packets.size(); ++index) {
    lists.prefetch(packets[std::min(index + kFetchedAhead, packets.size() - 1)].list);
    const Packet& packet = packets[index];
    fan_out(packet, whole_time(packet.time, state_.step.time), lists.targets(packet.list));
  }
}

void EventAgenda::take_deliveries(std::span<const Delivery> deliveries) {
  for (const Delivery& delivery : deliveries)
    state_.tables.lists.prefetch(state_.tables.inlets(delivery.to).first);
  for (const Delivery& delivery : deliveries) {
    const FabricEvent& event = delivery.event;
    const EventName name = EventName::of(event.source, event.emission);
    if (!state_.flights.has_noise()) {
      add_run(event.time, delivery.arrival - event.time, name, state_.tables.inlets(delivery.to),
              static_cast<std::uint16_t>(event.code));
      continue;
    }
    state_.add_noise(delivery, [&](Time arrival, LocalTarget target, std::uint32_t /*entry*/) {
      expect({arrival, event.source, event.emission, {target.node, target.port ^ event.code}});
    });
  }
}

void EventAgenda::expect(const PendingEvent& event) {
  ++events_added;
  later.push({event.arrival, EventName::of(event.source, event.emission), Recipients::of(event.target)});
}

void EventAgenda::for_each_in_flight(const Kernel::PendingVisitor& visit) const {
  later.for_each([&](const DueEvent& event) {
    event.recipients.for_each(state_.tables.lists, [&](LocalTarget target) {
      visit({event.time, event.name.source(), event.name.emission(), target});
    });
  });
  silent.for_each([&](const SilentEvents::Event& event) {
    visit({event.time, event.name.source(), event.name.emission(), event.target});
  });
}

EventCounts EventAgenda::counts() const {
  EventCounts counts = state_.counts;
  later.for_each([&](const DueEvent& event) { counts.in_flight += event.recipients.size(); });
  silent.for_each([&](const SilentEvents::Event& /*event*/) { ++counts.in_flight; });
  counts.emitted += events_by_shortcut;
  counts.sent += events_by_shortcut;
  counts.delivered = events_added + events_by_shortcut - counts.in_flight;
  return counts;
}

}  // namespace oscillon
