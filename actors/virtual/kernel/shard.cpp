#include "actors/virtual/kernel/shard.hpp"

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/outlet_walk.hpp"

namespace oscillon {
namespace {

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

Shard::Shard(ShardState state, const KernelFactory& make_kernel)
    : state_(std::move(state)), kernel_(make_kernel(state_)) {
  for (TileId tile = state_.tiles.first; tile < state_.tiles.last; ++tile)
    tile_starts_.push_back(tile_starts_.back() + state_.model.shape.tiles[tile].nodes);
}

std::vector<NodeId> Shard::variables() const {
  std::vector<NodeId> ids;
  for (const std::uint32_t head : state_.tables.heads) {
    if (const NodeId id = state_.tables.node_at(head).id; id < state_.model.shape.variables)
      ids.push_back(id);
  }
  return ids;
}

void Shard::set_time(Time time) {
  state_.step.time = time;
  state_.cycle_end = time;
  state_.clocks.start_at(time);
}

std::size_t Shard::start(std::span<const Value> values) {
  set_time(0);
  const Model& model = state_.model;
  ShardTables& tables = state_.tables;
  auto value = values.begin();
  BigVector<Packet> announcements;
  for (const std::uint32_t head : tables.heads) {
    NodeHead& node = tables.node_at(head);
    const AnyRule& rule = model.rules[node.rule];
    rule.start(node.memory(), node.id < model.shape.variables ? *value++ : 0,
               model.start_states.draw(node.id).first);
    if (const Port port = rule.announcement(node.memory()); port != 0) {
      const Route route = rule.route(port);
      announcements.push_back(
          {0, node.id, 0, node.outlet(route.outlet, tables.outlet_words), 0, route.code, 0});
      kernel_->note_announcement(node, port);
    }
  }
  announce(announcements);
  for (const Packet& packet : announcements) state_.post(packet);
  return static_cast<std::size_t>(value - values.begin());
}

void Shard::hear_announcements(std::string_view mail) {
  announce(items_in<Packet>(mail));
}

void Shard::announce(std::span<const Packet> packets) {
  constexpr std::size_t kFetchedAhead = 4;
  ShardTables& tables = state_.tables;
  NoOutputs nowhere;
  for (std::size_t index = 0; index < packets.size(); ++index) {
    const auto list_ahead = [&](std::size_t distance) {
      return packets[std::min(index + distance, packets.size() - 1)].list;
    };
    tables.lists.prefetch(list_ahead(2 * kFetchedAhead));
    tables.lists.for_each(
        tables.lists.targets(list_ahead(kFetchedAhead)),
        [&](LocalTarget target, std::uint32_t /*entry*/) { tables.prefetch_node(target.node); });
    tables.lists.for_each(
        tables.lists.targets(list_ahead(0)), [&](LocalTarget target, std::uint32_t /*entry*/) {
          NodeHead& node = tables.node_at(target.node);
          state_.model.rules[node.rule].receive(node.memory(), target.port ^ packets[index].code, nowhere);
        });
    tables.lists.set_held(list_ahead(0), true);
  }
}

void Shard::restore(Time time, const std::function<TileState(TileId)>& state_of) {
  set_time(time);
  ShardTables& tables = state_.tables;
  MemorySizes sizes(tables);
  for (TileId tile = state_.tiles.first; tile < state_.tiles.last; ++tile) {
    const TileState saved = state_of(tile);
    const std::size_t first = tile_starts_[tile - state_.tiles.first];
    auto word = saved.memory.begin();
    for (std::size_t index = 0; index < saved.emissions.size(); ++index) {
      NodeHead& node = tables.node_at(tables.heads[first + index]);
      node.emissions = saved.emissions[index];
      for (Word& own : std::span(node.memory(), sizes.of(node))) own = *word++;
    }
    if (ClockBank* bank = state_.clocks.bank())
      bank->restore(tile - state_.tiles.first, cycle_reached(), saved.clocks);
    for (const EventInFlight& event : saved.in_flight)
      kernel_->expect(
          {event.arrival, event.source, event.emission, {tables.heads[first + event.index], event.port}});
    if (state_.routers != nullptr) state_.routers->restore(time, saved.routers);
  }
}

void Shard::save(const std::function<void(TileId, const TileState&)>& keep) {
  const ShardTables& tables = state_.tables;
  const TileRange tiles = state_.tiles;
  const auto in_flight = Jagged<PendingEvent>::grouped(tiles.last - tiles.first, [&](auto add) {
    kernel_->for_each_in_flight(
        [&](const PendingEvent& event) { add(tables.own_tile_at(event.target.node), event); });
  });

  const Time now = state_.step.time;
  auto routers = state_.routers != nullptr ? state_.routers->save(now) : std::map<TileId, RouterState>();
  MemorySizes sizes(tables);
  for (TileId tile = 0; tile < tiles.last - tiles.first; ++tile) {
    const auto heads =
        std::span(tables.heads).subspan(tile_starts_[tile], tile_starts_[tile + 1] - tile_starts_[tile]);
    TileState saved;
    for (const std::uint32_t head : heads) {
      const NodeHead& node = tables.node_at(head);
      saved.emissions.push_back(node.emissions);
      const std::size_t first_word = saved.memory.size();
      saved.memory.insert(saved.memory.end(), node.memory(), node.memory() + sizes.of(node));
      kernel_->catch_up(node, saved.memory.data() + first_word);
    }
    if (ClockBank* bank = state_.clocks.bank()) saved.clocks = bank->save(tile, cycle_reached());
    for (const auto& [arrival, source, emission, target] : in_flight[tile]) {
      const auto index =
          static_cast<std::uint32_t>(std::ranges::lower_bound(heads, target.node) - heads.begin());
      saved.in_flight.push_back({arrival, source, emission, index, target.port});
    }
    std::ranges::sort(saved.in_flight);
    saved.routers = std::move(routers[tiles.first + tile]);
    keep(tiles.first + tile, saved);
  }
}

void Shard::add_phases(const std::function<bool(NodeId)>& is_wanted, std::vector<NodePhase>& phases) {
  if (ClockBank* bank = state_.clocks.bank()) bank->add_phases(cycle_reached(), is_wanted, phases);
}

void Shard::begin_cycle(Cycle cycle, const CycleOrders& orders, std::vector<Record> room) {
  state_.changes = std::move(room);
  state_.cycle_end = (cycle + 1) * state_.model.oscillators.cycle();
  state_.budget.begin_cycle(cycle);
  state_.log_emissions = orders.log_emissions;
  state_.log_packets = orders.log_packets;
  stimuli_ = orders.stimuli;
  needs_plan_ = !state_.clocks.are_periodic();
}

void Shard::plan_cycle_once() {
  if (std::exchange(needs_plan_, false)) kernel_->plan_cycle();
}

void Shard::take_stimuli() {
  for (const std::uint32_t head : state_.tables.heads) {
    NodeHead& node = state_.tables.node_at(head);
    for (std::uint32_t place = 0; place < stimuli_.size(); ++place) {
      if (!stimuli_[place].reaches(node.id, node.rule, state_.model.shape.variables)) continue;
      state_.step = {state_.step.time, StepKind::kStimulus, node.id, place, 0};
      kernel_->stimulate(node, stimuli_[place].port());
    }
  }
  stimuli_ = {};
}

void Shard::accept(std::string_view mail) {
  plan_cycle_once();
  if (state_.routers == nullptr) return kernel_->take_packets(items_in<Packet>(mail));
  state_.routers->take_in(mail);
  pass_deliveries_on();
}

void Shard::advance(Time until) {
  plan_cycle_once();
  if (!stimuli_.empty()) take_stimuli();
  Switching* routers = state_.routers;
  while (state_.step.time < until) {
    // The nodes go first, as far as they can without hearing what the routers do meanwhile.
    const Time stop =
        routers == nullptr
            ? until
            : std::min(until, window_end(std::min(until, next_step_time()), routers->horizon()));
    kernel_->run_until(stop);
    state_.step.time = stop;
    if (routers == nullptr) continue;
    routers->look_next_at(state_.cycle_end);
    routers->run(stop, state_.log_packets ? &state_.log.packets : nullptr);
    pass_deliveries_on();
  }
}

void Shard::pass_deliveries_on() {
  Pile<Delivery>& deliveries = state_.routers->deliveries();
  if (!deliveries.empty()) kernel_->take_deliveries({deliveries.begin(), deliveries.end()});
  deliveries.clear();
}

Time Shard::next_step_time() const {
  if (needs_plan_ || !stimuli_.empty()) return state_.step.time;
  const Time next_in_routers = state_.routers != nullptr ? state_.routers->next_time() : kNever;
  return std::max(state_.step.time, std::min(kernel_->next_step_time(), next_in_routers));
}

void Shard::hand_over(CycleLog& log, std::vector<Record>& changes) {
  // A kernel may have run some tiles ahead of the others.
  if (!std::ranges::is_sorted(state_.changes, {}, [](const Record& change) { return change.step.time; }))
    sort_records(state_.changes);
  changes = std::exchange(state_.changes, {});
  move_records(state_.log.emissions, log.emissions);
  hand_over_packets(log);
  log.runaway = earlier(log.runaway, state_.budget.runaway());
}

void Shard::hand_over_packets(CycleLog& log) {
  move_records(state_.log.packets, log.packets);
}

EventCounts Shard::counts() const {
  EventCounts counts = kernel_->counts();
  if (state_.routers != nullptr) {
    counts.dropped += state_.routers->events_dropped();
    counts.in_flight += state_.routers->events_in_flight();
  }
  return counts;
}

void Shard::open_gateway(std::unique_ptr<Gateway> gateway) {
  state_.routers = gateway->routers ? &*gateway->routers : nullptr;
  state_.gateway = std::move(gateway);
  state_.tables.inlet_at = BigVector<std::uint32_t>();
}

SparseTally Shard::gateway_tally() const {
  if (!state_.gateway) return {};
  return state_.routers != nullptr ? state_.routers->tally(state_.step.time)
                                   : state_.gateway->walker->tally();
}

}  // namespace oscillon
