#include "experiment/replay.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "actors/transport/local_transport.hpp"
#include "experiment/host/deployment.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/plan/layout.hpp"
#include "experiment/plan/load.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "partition/split.hpp"
#include "router/load/open_loop.hpp"
#include "router/topology/floor.hpp"

namespace oscillon {
namespace {

struct Sender {
  TileId tile;
  RuleIndex rule;
  std::uint32_t emissions;
  /// Its row of Wiring::outlets.
  std::uint32_t row;
};

/// What the fabric needs to know of a placed network.
struct Wiring {
  /// By node.
  std::vector<Sender> senders;
  Jagged<ListId> outlets;
  /// By list.
  Jagged<Destination> destinations;
};

Wiring read_wiring(const TileSource& tiles) {
  Wiring wiring;
  wiring.senders.resize(tiles.shape().nodes);
  std::vector<std::pair<ListId, Destination>> parts;
  for (TileId id = 0; id < tiles.shape().tile_count(); ++id) {
    const Tile tile = tiles.tile(id);
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      wiring.senders[tile.nodes[index]] = {id, tile.rules[index], 0, wiring.outlets.size()};
      wiring.outlets.push_row(tile.outlets[index]);
    }
    for (std::uint32_t inlet = 0; inlet < tile.inlets.size(); ++inlet) {
      const ListId list = tile.inlets[inlet].list;
      if (inlet == 0 || tile.inlets[inlet - 1].list != list) parts.push_back({list, {id, inlet, 0}});
      ++parts.back().second.targets;
    }
  }
  wiring.destinations = Jagged<Destination>::grouped(tiles.shape().lists, [&](const auto& add) {
    for (const auto& [list, destination] : parts) add(list, destination);
  });
  return wiring;
}

Program program_for(const Trace& trace, const ModelOptions& options) {
  const Task task = task_in(trace.network(), options, trace.folder().string());
  return task.system().program(options, task.rule_data());
}

FabricTally count_tables(const Flights& flights, const Wiring& wiring) {
  RouteWalker walker(flights);
  if (flights.map().links().empty()) return {};
  for (const Sender& sender : wiring.senders) {
    for (const ListId list : wiring.outlets[sender.row])
      walker.count(sender.tile, wiring.destinations[list], 0, true);
  }
  return to_dense(walker.tally());
}

/// The cycles [first, second).
std::pair<Cycle, Cycle> recorded_cycles(const Trace& trace) {
  const TraceSettings& settings = trace.settings();
  const Cycle end = std::min(settings.to.value_or(kNever), trace.manifest().end);
  return {std::min(settings.from, end), end};
}

ModelOptions recorded_options(const Trace& trace) {
  return options_in(trace.manifest().options_json, trace.folder().string());
}

std::unique_ptr<TileSource> place_again(const Trace& trace, const Request& request,
                                        const ModelOptions& options) {
  const NetworkFile& file = trace.network();
  Task task = make_task(solver_for(file.problem_kind(), options.system), file.problem(), options,
                        trace.folder().string(), file.additions());
  take_placement_file(request, task);
  const std::vector<RankResources> alone = survey_ranks(*make_local_transports(1).front());
  check_memory({.size = task.size(), .places = true, .running_ranks = 0, .engine = {}}, task.options, alone,
               task.name);
  std::unique_ptr<TileSource> tiles = place_task(task, {}, placing_threads(0, alone.front()));
  if (tiles->shape().nodes != file.shape().nodes)
    throw UserError(task.name,
                    "its system no longer makes the recorded network, so it cannot be placed again");
  return tiles;
}

void require_living_tiles(const Trace& trace, const NetworkShape& shape, const FabricSpec& fabric) {
  if (fabric.topology == Topology::kIdeal || shape.tiles.empty()) return;
  const Floor floor(fabric, shape.tile_count());
  for (TileId tile = 0; tile < shape.tile_count(); ++tile) {
    if (shape.tiles[tile].nodes == 0 || !floor.is_dead(tile)) continue;
    throw UserError(trace.folder().string(),
                    fmt::format("the run had nodes on tile {}, which is dead in this fabric; place them "
                                "again, as with --placement partition",
                                tile));
  }
}

Replay send_through(const FabricSpec& fabric, const TileSource& tiles, const Trace& trace,
                    TraceCursor& events) {
  const ModelOptions options = recorded_options(trace);
  const Flights flights(fabric, tiles.shape().tile_count(), {}, options.seed);
  const Program program = program_for(trace, options);
  const RuleBook& rules = *program.rules;
  Wiring wiring = read_wiring(tiles);

  const auto [from, to] = recorded_cycles(trace);
  OpenLoop loop(flights);
  loop.look_next_at(trace.settings().time_of(to));
  std::uint64_t emitted = 0;
  for (auto row = events.next(); row; row = events.next(), ++emitted) {
    Sender& sender = wiring.senders[row->node];
    const std::span<const ListId> outlets = wiring.outlets[sender.row];
    const bool may_exist = sender.rule < rules.size() && row->what != 0;
    const Route route = may_exist ? rules[sender.rule].route(row->what) : Route();
    if (!may_exist || route.outlet >= outlets.size()) {
      throw UserError(trace.folder().string(),
                      fmt::format("is damaged: node {} has no output {}", row->node, row->what));
    }
    loop.send({row->node, sender.emissions++, row->time, row->what, route.code}, sender.tile,
              wiring.destinations[outlets[route.outlet]]);
  }
  loop.run(trace.settings().time_of(to));

  FabricTally tally = count_tables(flights, wiring);
  tally += loop.tally();
  return {.tiles = flights.map().tiles(),
          .cycles = to - from,
          .emitted = emitted,
          .fabric = figures_of(flights.map(), tally, to - from, trace.settings().cycle_ps)};
}

std::vector<std::string> warnings_of_gaps(const Trace& trace) {
  std::vector<std::string> warnings;
  const auto [from, to] = recorded_cycles(trace);
  if (!trace.settings().nodes.ranges.empty()) {
    warnings.push_back(
        fmt::format("the recording covers only {}, so the load that the others made is missing",
                    describe(trace.settings().nodes)));
  }
  if (from == to) {
    warnings.emplace_back("no cycles were recorded");
  } else if (from > 0 || to < trace.manifest().end) {
    warnings.push_back(fmt::format(
        "only cycles {} to {} of {} were recorded, and the figures cover those{}", from, to,
        trace.manifest().end,
        from > 0 ? "; the queues start empty, and lossy links lose other packets than in the run" : ""));
  }
  if (!trace.manifest().complete)
    warnings.push_back(fmt::format("the run has not ended in order; its trace stops at cycle {}", to));
  return warnings;
}

}  // namespace

Replayed replay(const Trace& trace, const Request& request) {
  const ModelOptions options = options_to_replay(request, recorded_options(trace));
  TraceCursor events(trace, TraceLevel::kEvents);
  const std::unique_ptr<const TileSource> placed =
      asks_for_placing(request) ? place_again(trace, request, options) : nullptr;
  const TileSource& tiles = placed ? *placed : trace.network();
  require_living_tiles(trace, tiles.shape(), options.fabric);
  Replayed replayed{send_through(options.fabric, tiles, trace, events), warnings_of_gaps(trace)};
  if (occupied_tiles(tiles.shape()) == 1 && !options.fabric.routes_local) {
    replayed.warnings.push_back(fmt::format(
        "{} one tile, so no event enters a fabric; give {}", placed ? "the nodes are on" : "the run had",
        options.fabric.topology == Topology::kIdeal ? "another --fabric than ideal, and --tiles"
                                                    : "more --tiles or a smaller --tile-size"));
  }
  return replayed;
}

}  // namespace oscillon
