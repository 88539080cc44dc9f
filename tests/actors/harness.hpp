#pragma once

#include <map>
#include <mutex>
#include <thread>
#include <vector>

#include "actors/fabric_sum.hpp"
#include "actors/reference/reference_engine.hpp"
#include "actors/transport/local_transport.hpp"
#include "actors/virtual/virtual_engine.hpp"
#include "experiment/systems/system.hpp"
#include "model/placed_network.hpp"
#include "problems/coloring/coloring_kind.hpp"
#include "problems/sat/cnf.hpp"
#include "problems/table/table_network.hpp"

namespace oscillon::testing {

/// A network with all that decides its run.
struct Scenario {
  Program program;
  Network network;
  Placement placement;
  std::vector<Value> start;
  OscillatorOptions oscillators;
  FabricSpec fabric;
  Noise noise;
  std::uint64_t seed = 1;
  bool logs_packets = false;
  std::map<Cycle, std::vector<Stimulus>> stimuli;
};

struct Layout {
  /// 0 for the reference engine.
  Rank ranks = 0;
  std::vector<TileId> bounds;
};

inline Layout even_layout(Rank ranks, std::uint32_t threads, TileId tiles) {
  Layout layout{ranks, {}};
  for (Rank rank = 0; rank < ranks; ++rank) {
    const TileId first = rank * tiles / ranks;
    const TileId count = (rank + 1) * tiles / ranks - first;
    for (std::uint32_t thread = 0; thread < threads; ++thread) {
      layout.bounds.push_back(first + (count < threads ? std::min(thread, count) : thread * count / threads));
    }
  }
  layout.bounds.push_back(tiles);
  return layout;
}

/// All that an engine did, summed over its ranks, and the state in which it ended.
struct History {
  std::vector<Record> changes;
  std::vector<Record> emissions;
  std::vector<PacketRecord> packets;
  EventCounts counts;
  FabricTally fabric;
  std::map<TileId, TileState> states;
  std::map<NodeId, std::int64_t> phases;
  std::optional<Runaway> runaway;
  std::uint64_t cross_rank_events = 0;
};

class Harness {
 public:
  explicit Harness(const Scenario& scenario)
      : scenario_(scenario),
        tiles_(scenario.network, scenario.placement),
        model_{*scenario.program.rules,
               tiles_.shape(),
               Oscillators(scenario.oscillators, scenario.seed),
               Flights(scenario.fabric, scenario.placement.tiles, scenario.noise, scenario.seed),
               RandomStream(scenario.seed, Purpose::kStartState),
               1,
               scenario.logs_packets} {}

  /// Runs cycles [first, last), going on from `before` if the first is not 0.
  [[nodiscard]] History run(const Layout& layout, Cycle first, Cycle last, const History& before = {}) const {
    History history = before;
    history.counts.in_flight = 0;
    history.fabric.table_entries.clear();
    std::mutex mutex;
    const auto transports = make_local_transports(std::max(layout.ranks, 1U));
    {
      std::vector<std::jthread> ranks;
      ranks.reserve(transports.size());
      for (const auto& transport : transports) {
        ranks.emplace_back([&, own = transport.get()] {
          Crew crew(layout.ranks == 0 ? 1 : working_threads(layout.bounds, *own), own->stopwatch());
          const auto engine = layout.ranks == 0 ? make_reference_engine(model_, tiles_)
                                                : make_virtual_engine(model_, scenario_.program.make_kernel,
                                                                      tiles_, layout.bounds, *own, crew);
          begin(*engine, first, before);
          for (Cycle cycle = first; cycle < last; ++cycle) {
            CycleLog log;
            engine->run_cycle({stimuli_of(cycle), true, scenario_.logs_packets}, log);
            const std::lock_guard lock(mutex);
            for (const std::vector<Record>& changes : log.changes)
              history.changes.insert(history.changes.end(), changes.begin(), changes.end());
            history.emissions.insert(history.emissions.end(), log.emissions.begin(), log.emissions.end());
            history.packets.insert(history.packets.end(), log.packets.begin(), log.packets.end());
            history.runaway = earlier(history.runaway, log.runaway);
          }
          const FabricTally tally = sum_fabric_tallies(*own, engine->fabric_tally(true));
          const std::lock_guard lock(mutex);
          history.fabric += tally;
          history.counts += engine->counts();
          history.cross_rank_events += engine->events_to_other_ranks();
          engine->save([&](TileId tile, const TileState& state) { history.states[tile] = state; });
          if (!scenario_.oscillators.has_wandering_phases()) return;
          for (const auto [node, turns] : engine->phases([](NodeId /*node*/) { return true; }))
            history.phases[node] = turns;
        });
      }
    }
    // The reference engine's own order is the one that the others are held to.
    if (layout.ranks > 0) {
      sort_records(history.changes);
      sort_records(history.emissions);
      std::ranges::sort(history.packets);
    }
    return history;
  }

 private:
  [[nodiscard]] std::span<const Stimulus> stimuli_of(Cycle cycle) const {
    const auto found = scenario_.stimuli.find(cycle);
    return found == scenario_.stimuli.end() ? std::span<const Stimulus>() : found->second;
  }

  void begin(Engine& engine, Cycle first, const History& before) const {
    if (first > 0) return engine.restore(first, [&](TileId tile) { return before.states.at(tile); });
    std::vector<Value> values;
    for (const NodeId variable : engine.variables()) values.push_back(scenario_.start[variable]);
    engine.start(values);
  }

  const Scenario& scenario_;
  PlacedNetwork tiles_;
  Model model_;
};

/// Names the first thing in which two histories differ; empty if there is none.
inline std::string difference(const History& a, const History& b) {
  if (a.emissions != b.emissions) return "emissions";
  if (a.changes != b.changes) return "changes";
  if (a.counts != b.counts) return "counts";
  if (a.packets != b.packets) return "packets";
  if (a.fabric != b.fabric) return "fabric";
  if (a.runaway != b.runaway) return "runaway";
  if (a.phases != b.phases) return "phases";
  return a.states != b.states ? "states" : "";
}

inline Placement fill_tiles(NodeId nodes, std::uint32_t tile_size) {
  Placement placement{(nodes + tile_size - 1) / tile_size, {}};
  for (NodeId node = 0; node < nodes; ++node) placement.tile_of.push_back(node / tile_size);
  return placement;
}

/// With start values that follow the ids, and tiles filled in that order.
inline Scenario scenario_of(const Problem& problem, std::uint32_t tile_size,
                            const ModelOptions& options = {}) {
  const Task task = make_task(problem, options);
  Scenario scenario;
  scenario.program = task.system().program(task.options, task.system().rule_data(task));
  scenario.network = task.wire();
  scenario.placement = fill_tiles(scenario.network.size(), tile_size);
  const std::uint32_t colors = colors_of(options.problem);
  for (NodeId node = 0; node < scenario.network.variables; ++node) {
    scenario.start.push_back(static_cast<Value>(scramble(node) % (colors > 0 ? colors : 2)));
  }
  return scenario;
}

}  // namespace oscillon::testing
