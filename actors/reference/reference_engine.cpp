#include "actors/reference/reference_engine.hpp"

#include <algorithm>
#include <deque>
#include <numeric>

#include "actors/reference/reference_routers.hpp"
#include "model/clock/clock_bank.hpp"
#include "model/network.hpp"
#include "router/switching/route_walker.hpp"

namespace oscillon {
namespace {

struct Node {
  RuleIndex rule_index = 0;
  const AnyRule* rule = nullptr;
  TileId tile = 0;
  std::uint32_t index = 0;
  std::uint32_t emissions = 0;
  std::vector<Word> memory;
  std::vector<ListId> outlets;
};

/// One input of one node. Those with the same step make up that step.
struct Input {
  Step step;
  NodeId node;
  Port port;

  auto operator<=>(const Input&) const = default;
};

/// Collects what a rule emits on one input.
struct Emitted final : Outputs {
  std::vector<Port> ports;
  void emit(Port port) override {
    if (port != 0) ports.push_back(port);
  }
};

class ReferenceEngine final : public Engine {
 public:
  ReferenceEngine(const Model& model, const TileSource& tiles)
      : model_(model),
        nodes_(model.shape.nodes),
        lists_(model.shape.lists),
        destinations_(model.shape.lists),
        clocks_(model.oscillators),
        budget_(model, {0, model.shape.tile_count()}),
        walker_(model.flights) {
    if (model.flights.map().is_rate_limited()) routers_.emplace(model.flights);
    clocks_.reserve(model.shape.nodes);
    for (TileId id = 0; id < model.shape.tile_count(); ++id) add_tile(id, tiles.tile(id));
  }

  void run_cycle(const CycleOrders& orders, CycleLog& log) override {
    log.clear();
    log.changes.resize(1);
    budget_.begin_cycle(cycle_);
    const Time start = cycle_++ * model_.oscillators.cycle();
    for (std::uint32_t place = 0; place < orders.stimuli.size(); ++place) {
      const Stimulus& stimulus = orders.stimuli[place];
      for (NodeId node = 0; node < nodes_.size(); ++node) {
        if (stimulus.reaches(node, nodes_[node].rule_index, model_.shape.variables))
          push({{start, StepKind::kStimulus, node, place, nodes_[node].tile}, node, stimulus.port()});
      }
    }
    push_ticks();
    const Time end = start + model_.oscillators.cycle();
    for (run_routers(end, orders, log); next_step_time() < end; run_routers(end, orders, log)) {
      const Step step = queue_.front().step;
      log.release_packets(step.time, orders.take_packets);
      while (!queue_.empty() && queue_.front().step == step) instant_.push_back(pop());
      for (; !instant_.empty(); instant_.pop_front()) take(instant_.front(), step, orders, log);
    }
    std::ranges::sort(log.packets);
    log.runaway = budget_.runaway();
  }

  [[nodiscard]] std::vector<NodeId> variables() const override {
    std::vector<NodeId> ids(model_.shape.variables);
    std::iota(ids.begin(), ids.end(), 0);
    return ids;
  }

  void start(std::span<const Value> values) override {
    for (NodeId id = 0; id < nodes_.size(); ++id) {
      nodes_[id].rule->start(nodes_[id].memory.data(), id < values.size() ? values[id] : 0,
                             model_.start_states.draw(id).first);
    }
    std::vector<std::pair<NodeId, Route>> announcements;
    for (NodeId id = 0; id < nodes_.size(); ++id) {
      const Port port = nodes_[id].rule->announcement(nodes_[id].memory.data());
      if (port != 0) announcements.emplace_back(id, nodes_[id].rule->route(port));
    }
    for (const auto& [id, route] : announcements) {
      for (const Target target : lists_[nodes_[id].outlets[route.outlet]]) {
        Emitted ignored;
        nodes_[target.node].rule->receive(nodes_[target.node].memory.data(), target.port ^ route.code,
                                          ignored);
      }
    }
  }

  void restore(Cycle cycle, const std::function<TileState(TileId)>& state_of) override {
    cycle_ = cycle;
    for (TileId tile = 0; tile < members_.size(); ++tile) {
      const TileState state = state_of(tile);
      auto word = state.memory.begin();
      for (const NodeId id : members_[tile]) {
        Node& node = nodes_[id];
        node.emissions = state.emissions[node.index];
        for (Word& own : node.memory) own = *word++;
      }
      clocks_.restore(tile, cycle, state.clocks);
      for (const EventInFlight& event : state.in_flight) {
        push({{event.arrival, StepKind::kArrival, event.source, event.emission, tile},
              members_[tile][event.index],
              event.port});
      }
      if (routers_) routers_->restore(cycle * model_.oscillators.cycle(), state.routers);
    }
  }

  void save(const std::function<void(TileId, const TileState&)>& keep) override {
    std::vector<TileState> states(members_.size());
    for (const Node& node : nodes_) {
      TileState& state = states[node.tile];
      state.emissions.push_back(node.emissions);
      state.memory.insert(state.memory.end(), node.memory.begin(), node.memory.end());
    }
    for (const auto& [step, node, port] : queue_)
      states[step.tile].in_flight.push_back(
          {step.time, step.source, step.emission, nodes_[node].index, port});
    if (routers_) {
      for (auto& [tile, state] : routers_->save(cycle_ * model_.oscillators.cycle()))
        states[tile].routers = state;
    }
    for (TileId tile = 0; tile < states.size(); ++tile) {
      std::ranges::sort(states[tile].in_flight);
      states[tile].clocks = clocks_.save(tile, cycle_);
      keep(tile, states[tile]);
    }
  }

  std::vector<NodePhase> phases(const std::function<bool(NodeId)>& is_wanted) override {
    std::vector<NodePhase> phases;
    clocks_.add_phases(cycle_, is_wanted, phases);
    return phases;
  }

  [[nodiscard]] EventCounts counts() const override {
    EventCounts counts = counts_;
    counts.in_flight = queue_.size();
    counts.dropped += routers_ ? routers_->events_dropped() : 0;
    counts.in_flight += routers_ ? routers_->events_in_flight() : 0;
    return counts;
  }

  SparseTally fabric_tally(bool with_tables) override {
    walker_.forget_tables();
    for (const Node& node : nodes_) {
      for (const ListId list : node.outlets) walker_.count(node.tile, destinations_[list], 0, with_tables);
    }
    SparseTally tally = walker_.tally();
    return routers_ ? tally += to_sparse(routers_->tally(cycle_ * model_.oscillators.cycle())) : tally;
  }

  [[nodiscard]] std::uint64_t events_to_other_ranks() const override { return 0; }

 private:
  void take(const Input& input, const Step& step, const CycleOrders& orders, CycleLog& log) {
    Node& node = nodes_[input.node];
    const Value before = node.rule->value(node.memory.data());
    Emitted emitted;
    if (input.step.kind == StepKind::kTick) {
      node.rule->tick(node.memory.data(), emitted);
    } else {
      node.rule->receive(node.memory.data(), input.port, emitted);
    }
    if (input.step.kind == StepKind::kArrival) ++counts_.delivered;
    const Value after = node.rule->value(node.memory.data());
    if (after != before) log.changes.front().push_back({step, input.node, after});

    const bool budgeted = input.step.kind != StepKind::kTick && node.rule->traits().budgeted;
    for (const Port port : emitted.ports) {
      const Route route = node.rule->route(port);
      const ListId list = node.outlets[route.outlet];
      if (budgeted && !budget_.spend(node.tile, lists_[list].size(), step.time, input.node)) continue;
      if (orders.log_emissions) log.emissions.push_back({step, input.node, port});
      emit({input.node, node.emissions++, step.time, port, route.code}, list,
           orders.log_packets ? &log.packets : nullptr);
    }
  }

  void emit(const FabricEvent& event, ListId list, std::vector<PacketRecord>* packets) {
    const Flights& flights = model_.flights;
    const Flights::Dice dice = flights.dice(event.time, event.source, event.emission);
    const TileId from = nodes_[event.source].tile;
    ++counts_.emitted;
    counts_.sent += lists_[list].size();
    if (routers_) {
      routers_->send(event, from, destinations_[list]);
    } else {
      walker_.carry(event, from, destinations_[list], packets);
    }
    for (const Target target : lists_[list]) {
      const TileId to = nodes_[target.node].tile;
      if (routers_ && (to != from || flights.map().spec().routes_local)) continue;
      reach(target, event,
            flights.flight(dice, flights.distances().address_of(from), flights.distances().address_of(to),
                           target.node));
    }
  }

  void reach(Target target, const FabricEvent& event, std::optional<Time> flight) {
    if (!flight) {
      ++counts_.dropped;
      return;
    }
    const Step step{event.time + *flight, StepKind::kArrival, event.source, event.emission,
                    nodes_[target.node].tile};
    if (*flight == 0) {
      instant_.push_back({step, target.node, target.port ^ event.code});
    } else {
      push({step, target.node, target.port ^ event.code});
    }
  }

  /// Up to the next step. In each picosecond, the routers come after the nodes.
  void run_routers(Time end, const CycleOrders& orders, CycleLog& log) {
    const Flights& flights = model_.flights;
    while (routers_ && routers_->next_time() < std::min(end, next_step_time())) {
      std::vector<Delivery> deliveries;
      std::vector<PacketRecord> packets;
      routers_->run_instant(deliveries, packets);
      if (orders.log_packets) log.packets.insert(log.packets.end(), packets.begin(), packets.end());
      for (const auto& [arrival, event, to] : deliveries) {
        const Flights::Dice dice = flights.dice(event.time, event.source, event.emission);
        for (const Target target : std::span(inlets_[to.tile]).subspan(to.first_inlet, to.targets)) {
          const std::uint64_t draw = Flights::draw_for(dice, target.node);
          reach(
              target, event,
              flights.lost(draw) ? std::nullopt : std::optional(arrival - event.time + flights.delay(draw)));
        }
      }
    }
  }

  [[nodiscard]] Time next_step_time() const { return queue_.empty() ? kNever : queue_.front().step.time; }

  /// Those of the cycle that begins.
  void push_ticks() {
    const ClockBank::Plan& plan = clocks_.plan_next_cycle();
    std::size_t row = 0;
    for (const std::vector<NodeId>& tile : members_) {
      for (const NodeId id : tile) {
        for (const Time time : plan[row++]) push({{time, StepKind::kTick, id, 0, nodes_[id].tile}, id, 0});
      }
    }
  }

  void push(const Input& input) {
    queue_.push_back(input);
    std::ranges::push_heap(queue_, std::greater());
  }

  Input pop() {
    std::ranges::pop_heap(queue_, std::greater());
    const Input input = queue_.back();
    queue_.pop_back();
    return input;
  }

  void add_tile(TileId id, const Tile& tile) {
    for (std::uint32_t index = 0; index < tile.nodes.size(); ++index) {
      Node& node = nodes_[tile.nodes[index]];
      const Settings settings = tile.settings[index];
      node.rule_index = tile.rules[index];
      node.rule = &model_.rules[node.rule_index];
      node.tile = id;
      node.index = index;
      node.memory.resize(node.rule->memory_words(settings));
      node.rule->configure(node.memory.data(), settings);
      node.outlets.assign(tile.outlets[index].begin(), tile.outlets[index].end());
    }
    inlets_.emplace_back();
    for (const Inlet inlet : tile.inlets) {
      std::vector<Destination>& destinations = destinations_[inlet.list];
      if (destinations.empty() || destinations.back().tile != id)
        destinations.push_back({id, static_cast<std::uint32_t>(inlets_[id].size()), 0});
      ++destinations.back().targets;
      inlets_[id].push_back({tile.nodes[inlet.index], inlet.port});
      lists_[inlet.list].push_back(inlets_[id].back());
    }
    members_.push_back(tile.nodes);
    clocks_.add_tile(tile.nodes, model_.oscillators_on(tile));
  }

  const Model& model_;
  std::vector<Node> nodes_;
  std::vector<std::vector<Target>> lists_;
  std::vector<std::vector<Destination>> destinations_;
  // By tile.
  std::vector<std::vector<NodeId>> members_;
  std::vector<std::vector<Target>> inlets_;
  ClockBank clocks_;
  CascadeBudget budget_;
  RouteWalker walker_;
  /// If the fabric has a rate limit.
  std::optional<ReferenceRouters> routers_;
  /// A heap of every event to come, and of the ticks that are left in this cycle.
  std::vector<Input> queue_;
  /// The inputs of the present step, and then those that it caused with no delay.
  std::deque<Input> instant_;
  Cycle cycle_ = 0;
  EventCounts counts_;
};

}  // namespace

std::unique_ptr<Engine> make_reference_engine(const Model& model, const TileSource& tiles) {
  return std::make_unique<ReferenceEngine>(model, tiles);
}

}  // namespace oscillon
