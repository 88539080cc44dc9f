#include "actors/virtual/kernel/shard.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {
namespace {

/// About what a core can count on having to itself.
constexpr std::size_t kCacheBytes = std::size_t{1} << 20;

constexpr Time kAlarmBucketsInACycle = 16;
constexpr Time kCyclesOfAlarms = 3;

struct NoOutputs final : Outputs {
  void emit(Port /*port*/) override {}
};

Time short_flight(const Flights& flights) {
  constexpr Time kBucketsInADelay = 32;
  const FabricMap& map = flights.map();
  if (map.is_rate_limited()) return map.settings_of(map.last_link(0)).hop_time();
  return flights.most_delay() > 0 ? flights.most_delay() / kBucketsInADelay
                                  : flights.distances().least_latency();
}

template <class T>
void move_records(std::vector<T>& from, std::vector<T>& to) {
  if (to.empty()) {
    to.swap(from);
  } else {
    to.insert(to.end(), from.begin(), from.end());
  }
  from.clear();
}

}  // namespace

Shard::Shard(ShardParts parts)
    : model_(parts.model),
      flights_(parts.model.flights),
      tables_(std::move(parts.tables)),
      ticks_(std::move(parts.ticks)),
      arrivals_(short_flight(flights_), flights_.longest_flight()),
      alarms_(model_.oscillators.cycle() / kAlarmBucketsInACycle,
              kCyclesOfAlarms * model_.oscillators.cycle()),
      budget_(model_, parts.tiles),
      outgrows_cache_(tables_.nodes.size() * sizeof(Word) + tables_.lists.size() * sizeof(ListEntry) >
                      kCacheBytes),
      has_sleepers_(model_.rules.has_sleepers()),
      tiles_(parts.tiles),
      outboxes_(parts.workers) {
  for (TileId tile = tiles_.first; tile < tiles_.last; ++tile) {
    tile_starts_.push_back(tile_starts_.back() + model_.shape.tiles[tile].nodes);
  }
}

std::vector<NodeId> Shard::variables() const {
  std::vector<NodeId> ids;
  for (const std::uint32_t head : ticks_.handles()) {
    if (tables_.node_at(head).id < model_.shape.variables) ids.push_back(tables_.node_at(head).id);
  }
  return ids;
}

std::size_t Shard::start(std::span<const Value> values) {
  begin_at(0);
  auto value = values.begin();
  BigVector<Packet> announcements;
  for (const std::uint32_t head : ticks_.handles()) {
    NodeHead& node = tables_.node_at(head);
    const AnyRule& rule = model_.rules[node.rule()];
    rule.start(node.memory(), node.id < model_.shape.variables ? *value++ : 0,
               model_.start_states.draw(node.id).first);
    if (const Port port = rule.announcement(node.memory()); port != 0) {
      const Route route = rule.route(port);
      announcements.push_back(
          {0, node.id, 0, node.outlet(route.outlet, tables_.outlet_words), 0, route.code, 0, 0});
    }
  }
  for (const Packet& packet : announcements) {
    const ListEntry* list = &tables_.lists[packet.list];
    announce(list, packet.code);
    if (list->head.all_targets != list->head.local_targets) post(packet, list);
  }
  return static_cast<std::size_t>(value - values.begin());
}

void Shard::hear_announcements(std::string_view mail) {
  for (const Packet& packet : items_in<Packet>(mail)) announce(&tables_.lists[packet.list], packet.code);
}

void Shard::announce(const ListEntry* list, Port code) {
  NoOutputs nowhere;
  for (const ListEntry entry : std::span(list + 1, list->head.local_targets)) {
    NodeHead& node = tables_.node_at(entry.target.node);
    model_.rules[node.rule()].receive(node.memory(), entry.target.port ^ code, nowhere);
  }
}

void Shard::begin_at(Time time) {
  step_.time = time;
  cycle_end_ = time;
  ticks_.start_at(time);
  // A node holds 32 bits of time, which only says how far off a tick is if it is never very far.
  knows_next_ticks_ = !model_.oscillators.poisson();
  for (std::size_t index = 0; index < ticks_.handles().size(); ++index) {
    NodeHead& node = tables_.node_at(ticks_.handles()[index]);
    node.stamp_emission(time);
    if (has_sleepers_) node.clock = static_cast<std::uint32_t>(index);
    if (has_sleepers_ || !model_.rules[node.rule()].traits().passive) continue;
    node.next_tick = static_cast<std::uint32_t>(ticks_.tick_after_span(index));
    if (node.least_gap() >= kLongestLookahead) knows_next_ticks_ = false;
  }
}

void Shard::restore(Time time, const std::function<TileState(TileId)>& state_of) {
  begin_at(time);
  MemorySizes sizes(tables_);
  for (TileId tile = tiles_.first; tile < tiles_.last; ++tile) {
    const TileState state = state_of(tile);
    const std::size_t first = tile_starts_[tile - tiles_.first];
    auto word = state.memory.begin();
    for (std::size_t index = 0; index < state.emissions.size(); ++index) {
      NodeHead& node = tables_.node_at(ticks_.handles()[first + index]);
      node.emissions = state.emissions[index];
      for (Word& own : std::span(node.memory(), sizes.of(node))) own = *word++;
      if (model_.oscillators.poisson()) ticks_.set_poisson_tick(first + index, state.next_ticks[index]);
    }
    for (const EventInFlight& event : state.in_flight) {
      const std::uint32_t head = ticks_.handles()[first + event.index];
      if (tables_.has_shortcuts()) {
        arrivals_.push(Arrival::at_node(event.arrival, event.source, event.emission, head, event.port));
        continue;
      }
      // An arrival points at its targets among the lists, so these get entries of their own.
      const auto entry = static_cast<std::uint32_t>(tables_.lists.size());
      tables_.lists.push_back({.target = {head, event.port}});
      arrivals_.push(Arrival::at_run(event.arrival, event.source, event.emission, entry, 1, 0));
    }
    if (routers_ != nullptr) routers_->restore(time, state.routers);
  }
}

void Shard::save(const std::function<void(TileId, const TileState&)>& keep) {
  // For now each index is where the target's head is.
  const auto in_flight = Jagged<EventInFlight>::grouped(tiles_.last - tiles_.first, [&](auto add) {
    arrivals_.for_each([&](const Arrival& arrival) {
      const auto add_target = [&](std::uint32_t head, Port port) {
        add(tables_.own_tile_at(head),
            EventInFlight{arrival.time, arrival.source(), arrival.emission(), head, port});
      };
      if (tables_.has_shortcuts()) return add_target(arrival.first, arrival.port);
      for (const ListEntry entry : std::span(&tables_.lists[arrival.first], arrival.count()))
        add_target(entry.target.node, entry.target.port ^ arrival.code());
    });
  });

  auto routers = routers_ != nullptr ? routers_->save(step_.time) : std::map<TileId, RouterState>();
  MemorySizes sizes(tables_);
  for (TileId tile = 0; tile < tiles_.last - tiles_.first; ++tile) {
    const auto heads =
        ticks_.handles().subspan(tile_starts_[tile], tile_starts_[tile + 1] - tile_starts_[tile]);
    TileState state;
    for (std::size_t index = 0; index < heads.size(); ++index) {
      const NodeHead& node = tables_.node_at(heads[index]);
      state.emissions.push_back(node.emissions);
      state.memory.insert(state.memory.end(), node.memory(), node.memory() + sizes.of(node));
      if (model_.oscillators.poisson())
        state.next_ticks.push_back(ticks_.first_tick_from(tile_starts_[tile] + index, step_.time));
    }
    for (EventInFlight event : in_flight[tile]) {
      event.index = static_cast<std::uint32_t>(std::ranges::lower_bound(heads, event.index) - heads.begin());
      state.in_flight.push_back(event);
    }
    std::ranges::sort(state.in_flight);
    state.routers = std::move(routers[tiles_.first + tile]);
    keep(tiles_.first + tile, state);
  }
}

void Shard::spill(const NodeHead& node, const Word& outlet) {
  tables_.spills.push_back(
      tables_.feed_of(outlet, tables_.offset_of(node), 1U << std::countl_zero(tables_.list_mask)));
}

void Shard::make_shortcuts() {
  std::vector<bool> is_wide(tables_.nodes.size() / kLineWords + 1);
  for (OutletWalk walk = walk_outlets(); !walk.is_over();) {
    walk.next_node([&](const Word& outlet, std::uint32_t head) {
      if ((&outlet - tables_.nodes.data()) / kLineWords != head / kLineWords)
        is_wide[head / kLineWords] = true;
    });
  }
  for (OutletWalk walk = walk_outlets(); !walk.is_over();) {
    walk.next_node([&](Word& outlet, std::uint32_t head) {
      const ListEntry* list = &tables_.lists[outlet];
      if (list->head.all_targets != 1 || list->head.local_targets != 1 || list[1].target.port > 0xffff)
        return;
      const auto [node, port] = list[1].target;
      const TileAddress to = flights_.distances().address_of(tiles_.first + tables_.own_tile_at(node));
      outlet = node;
      *(&outlet - 1) = std::bit_cast<Word>(
          Shortcut{static_cast<std::uint16_t>(port),
                   static_cast<std::uint8_t>(Distances::separation(tables_.node_at(head).tile, to)),
                   static_cast<std::uint8_t>(is_wide[node / kLineWords] ? 2 : 1)});
    });
  }
}

void Shard::wake(NodeHead& node) {
  const bool missed_this_picosecond = step_.kind == StepKind::kTick && node.id <= step_.source;
  const Time tick =
      ticks_.first_tick_from(node.clock & ~NodeHead::kAwake, step_.time + (missed_this_picosecond ? 1 : 0));
  const Time alarm = std::min(tick, step_.time + kCyclesOfAlarms * model_.oscillators.cycle());
  node.clock |= NodeHead::kAwake;
  alarms_.push(Arrival::at_run(alarm, node.id, 0, tables_.offset_of(node), alarm == tick ? 1 : 0, 0));
}

void Shard::wake_busy_nodes() {
  for (const std::uint32_t head : ticks_.handles()) {
    NodeHead& node = tables_.node_at(head);
    if (!model_.rules[node.rule()].is_idle(node.memory())) wake(node);
  }
}

void Shard::begin_cycle(Cycle cycle, const CycleOrders& orders) {
  if (has_sleepers_ && !std::exchange(has_begun_, true)) {
    wake_busy_nodes();
    if (tables_.has_shortcuts()) make_shortcuts();
  }
  cycle_end_ = (cycle + 1) * model_.oscillators.cycle();
  budget_.begin_cycle(cycle);
  log_emissions_ = orders.log_emissions;
  log_packets_ = orders.log_packets;
  stimuli_ = orders.stimuli;
}

void Shard::take_stimuli() {
  for (const std::uint32_t head : ticks_.handles()) {
    NodeHead& node = tables_.node_at(head);
    for (std::uint32_t place = 0; place < stimuli_.size(); ++place) {
      if (stimuli_[place].reaches(node.id, node.rule(), model_.shape.variables))
        stimulate(node, stimuli_[place].port(), place);
    }
  }
  stimuli_ = {};
}

void Shard::accept(std::string_view mail) {
  if (routers_ == nullptr) return fan_out_packets(items_in<Packet>(mail));
  routers_->take_in(mail);
  queue_deliveries();
}

void Shard::advance(Time until) {
  if (!stimuli_.empty()) take_stimuli();
  while (step_.time < until) {
    if (!has_sleepers_ && step_.time == ticks_.span_end()) ticks_.plan_span(cycle_end_);
    Time stop = has_sleepers_ ? until : std::min(until, ticks_.span_end());
    // The nodes go first, as far as they can without hearing what the routers do meanwhile.
    if (routers_ != nullptr)
      stop = std::min(stop, window_end(std::min(stop, next_step_time()), routers_->horizon()));
    run_steps(stop);
    if (routers_ != nullptr) run_routers(stop);
    step_.time = stop;
  }
}

Time Shard::next_step_time() const {
  if (!stimuli_.empty()) return step_.time;
  const Time next_tick = has_sleepers_ ? alarms_.next_time() : ticks_.next_time();
  const Time next_in_routers = routers_ != nullptr ? routers_->next_time() : kNever;
  return std::max(step_.time, std::min({next_tick, arrivals_.next_time(), next_in_routers}));
}

void Shard::record(std::vector<Record>& records, const NodeHead& node, std::uint32_t what) const {
  const Step step{step_.time, step_.kind, step_.source, step_.emission,
                  flights_.distances().tile_at(node.tile)};
  records.push_back({step, node.id, what});
}

void Shard::hand_over(CycleLog& log, std::vector<Record>& changes) {
  move_records(changes_, changes);
  move_records(log_.emissions, log.emissions);
  move_records(log_.packets, log.packets);
  log.runaway = earlier(log.runaway, budget_.runaway());
}

EventCounts Shard::counts() const {
  EventCounts counts = counts_;
  arrivals_.for_each(
      [&](const Arrival& arrival) { counts.in_flight += tables_.has_shortcuts() ? 1 : arrival.count(); });
  if (routers_ != nullptr) {
    counts.dropped += routers_->events_dropped();
    counts.in_flight += routers_->events_in_flight();
  }
  return counts;
}

}  // namespace oscillon
