#include "actors/virtual/scheduled/backlog.hpp"

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/journey.hpp"

namespace oscillon {
namespace {

/// These bound the memory that tallies take, and keep their ages within the 32 bits that they have.
constexpr Time kMostCyclesKept = 6;
constexpr Time kLongestCycle = Time{1} << 28;

}  // namespace

void Backlog::for_each_list(const auto& visit) const {
  for (std::uint32_t end = ListTable::kFirstList; end < tallies_end_;
       end = state_.tables.lists.end_of(end + 1))
    visit(end + 1);
}

void Backlog::begin(const Pacing& pacing) {
  pacing_ = &pacing;
  lateness_ = state_.outboxes.size() > 1 ? state_.flights.longest_flight() : 0;
  const ListTable& lists = state_.tables.lists;
  const Time cycle = state_.model.oscillators.cycle();
  if (lists.tallies_end == ListTable::kFirstList || !pacing.knows_ticks() || cycle > kLongestCycle ||
      pacing.longest_wait() + 2 * state_.flights.longest_flight() > kMostCyclesKept * cycle)
    return;
  tallies_end_ = lists.tallies_end;
  has_lossy_links_ = state_.flights.map().is_lossy();
  inlets_ = Jagged<std::uint32_t>::grouped(state_.tables.nodes.size() / kLineWords + 1, [&](auto add) {
    for_each_list([&](std::uint32_t list) {
      std::size_t next_line = 0;
      lists.for_each(lists.targets(list), [&](LocalTarget target, std::uint32_t /*entry*/) {
        if (target.node / kLineWords >= next_line) add(target.node / kLineWords, list);
        next_line = target.node / kLineWords + 1;
      });
    });
  });
  for_each_list([&](std::uint32_t list) { tallies_.clear(chain_of(list)); });
}

[[gnu::flatten]] void Backlog::send_waiting() {
  const std::span<const Packet> waiting(waiting_.data(), std::exchange(waiting_count_, 0));
  for (const Packet& packet : waiting) state_.tables.lists.prefetch(packet.list);
  for (const Packet& packet : waiting) {
    const ListHead head = state_.tables.lists.head(packet.list);
    state_.counts.sent += head.all_targets;
    if (head.leads_elsewhere()) state_.post(packet);
    add_tally(packet);
  }
  state_.counts.emitted += waiting.size();
}

[[gnu::noinline]] std::uint32_t Backlog::count_lost(const Packet& packet, Time time) const {
  const ListTable& lists = state_.tables.lists;
  const Flights& flights = state_.flights;
  const Flights::Dice dice = flights.dice(time, packet.source, packet.emission);
  std::uint32_t lost = 0;
  const auto is_lost_at = [&](std::uint32_t entry) {
    return flights.loses_at_targets() &&
           flights.lost(Flights::draw_for(dice, lists.format.read_id(&lists.words[entry])));
  };
  if (!packet.has(Packet::kMeetsLoss)) {
    lists.for_each(lists.targets(packet.list),
                   [&](LocalTarget /*target*/, std::uint32_t entry) { lost += is_lost_at(entry) ? 1 : 0; });
    return lost;
  }
  std::uint32_t tile_end = 0;
  bool route_loses = false;
  lists.for_each(lists.targets(packet.list), [&](LocalTarget target, std::uint32_t entry) {
    if (target.node >= tile_end) {
      const TileId tile = state_.tables.own_tile_at(target.node);
      tile_end = state_.tables.tile_ends[tile];
      route_loses = flights.route_loses(dice.for_links, flights.distances().tile_at(packet.tile),
                                        state_.tiles.first + tile);
    }
    lost += route_loses || is_lost_at(entry) ? 1 : 0;
  });
  return lost;
}

void Backlog::apply(const NodeHead& node, Word* memory, Time now, bool stops_at_tick) const {
  if (tallies_end_ == 0) return;
  const ListTable& lists = state_.tables.lists;
  const std::uint32_t place = state_.tables.offset_of(node);
  const Time last_tick = pacing_->last_tick(node, now);
  const Time oldest = last_tick - state_.flights.longest_flight() - lateness_;
  NoOutputs nowhere;
  for (const std::uint32_t list : inlets_near(place)) {
    std::uint32_t heard = 0;
    tallies_.follow(chain_of(list), [&](const Tally& tally) {
      const Time time = whole_time(tally.time, now);
      if (time < oldest) return false;
      const Time flight =
          Journey<Passage::kAnything>(state_.flights, tally.on(list, has_lossy_links_), time).to(node);
      // Within a picosecond, arrivals come before ticks, and ticks go by id.
      const Time first_tick_to_see_it = time + flight + (flight == 0 && tally.source >= node.id ? 1 : 0);
      const bool has_come = (stops_at_tick ? first_tick_to_see_it : time + flight) <= now;
      heard += flight != kLost && has_come && first_tick_to_see_it > last_tick ? 1 : 0;
      return true;
    });
    if (heard == 0) continue;
    lists.for_each(lists.targets_within(list, place, place + 1),
                   [&](LocalTarget target, std::uint32_t /*entry*/) {
                     const AnyRule& rule = state_.model.rules[node.rule];
                     for (std::uint32_t event = 0; event < heard; ++event)
                       rule.receive(memory, target.port, nowhere);
                   });
  }
}

void Backlog::tidy() {
  const Time now = state_.step.time;
  early_log_.tidy(now, state_.flights.longest_flight());
  if (tallies_end_ == 0) return;
  const Time heard = now - state_.flights.longest_flight() - lateness_ - pacing_->longest_wait();
  tallies_.forget([&](const Tally& tally) { return whole_time(tally.time, now) < heard; });
  if (tallies_.added() - trimmed_at_ < ChainedLog<Tally>::kAddedBetweenTrims) return;
  trimmed_at_ = tallies_.added();
  for_each_list([&](std::uint32_t list) { tallies_.trim(chain_of(list)); });
}

void Backlog::for_each_in_flight(const Kernel::PendingVisitor& visit) const {
  const Time now = state_.step.time;
  early_log_.for_each_skipped([&](const Packet& packet, Time time) { visit_in_flight(packet, time, visit); });
  for_each_list([&](std::uint32_t list) {
    tallies_.follow(chain_of(list), [&](const Tally& tally) {
      const Time time = whole_time(tally.time, now);
      visit_in_flight(tally.on(list, has_lossy_links_), time, visit);
      return time + state_.flights.longest_flight() + lateness_ >= now;
    });
  });
}

void Backlog::visit_in_flight(const Packet& packet, Time time, const Kernel::PendingVisitor& visit) const {
  if (time + state_.flights.longest_flight() < state_.step.time) return;
  const Journey<Passage::kAnything> journey(state_.flights, packet, time);
  const ListTable& lists = state_.tables.lists;
  lists.for_each(lists.targets(packet.list), [&](LocalTarget target, std::uint32_t /*entry*/) {
    const Time flight = journey.to(state_.tables.node_at(target.node));
    if (flight != kLost && time + flight >= state_.step.time)
      visit({time + flight, packet.source, packet.emission, {target.node, target.port ^ packet.code}});
  });
}

void Backlog::prefetch_for(std::span<const std::uint32_t> nodes) const {
  if (tallies_end_ == 0) return;
  for (const std::uint32_t node : nodes) fetch_soon(&inlets_.starts[node / kLineWords]);
  for (const std::uint32_t node : nodes) fetch_soon(inlets_near(node).data());
  const auto for_each_inlet = [&](const auto& visit) {
    for (const std::uint32_t node : nodes) std::ranges::for_each(inlets_near(node), visit);
  };
  for_each_inlet([&](std::uint32_t list) {
    state_.tables.lists.prefetch(list - 1);
    state_.tables.lists.prefetch(list + kLineWords / 2);
  });
  for (int depth = 0; depth < 3; ++depth)
    for_each_inlet([&](std::uint32_t list) { tallies_.prefetch(chain_of(list), depth); });
}

}  // namespace oscillon
