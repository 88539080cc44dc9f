#include "experiment/replay.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "actors/transport/local_transport.hpp"
#include "experiment/host/deployment.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/host/route_tables.hpp"
#include "experiment/options/stored_options.hpp"
#include "experiment/plan/layout.hpp"
#include "experiment/plan/load.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "io/fabric/diagnosis.hpp"
#include "partition/split.hpp"
#include "router/load/open_loop.hpp"
#include "router/topology/floor.hpp"

namespace oscillon {
namespace {

Program program_for(const Trace& trace, const ModelOptions& options) {
  const Task task = task_in(trace.network(), options, trace.folder().string());
  return task.system().program(options, task.rule_data());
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
                        trace.folder().string(), file.additions(), file.fixed(options.problem));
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

Replay send_through(const ModelOptions& asked, const TileSource& tiles, const Trace& trace,
                    TraceCursor& events) {
  const ModelOptions options = recorded_options(trace);
  const FabricSpec& fabric = asked.fabric;
  const Flights flights(fabric, tiles_for_all(fabric, tiles.shape().tile_count()), {}, options.seed);
  const Program program = program_for(trace, options);
  const RuleBook& rules = *program.rules;
  require_fit_routes(flights, tiles);
  FabricWiring wiring = read_wiring(tiles);

  const auto [from, to] = recorded_cycles(trace);
  OpenLoop loop(flights);
  const Time end = trace.settings().time_of(to);
  LinkHistory history;
  const auto next_look = [&, first = from, cycles = to - from] {
    const bool has_more =
        asked.link_interval && std::cmp_less(history.intervals, cycles / *asked.link_interval);
    return has_more ? trace.settings().time_of(first + static_cast<Cycle>(history.intervals + 1) *
                                                           *asked.link_interval)
                    : kNever;
  };
  const auto close_intervals = [&](Time now) {
    while (next_look() <= now) {
      loop.run(next_look());
      history.add_interval(flights.map(), loop.tally());
    }
    loop.look_next_at(std::min(next_look(), end));
  };
  std::uint64_t emitted = 0;
  std::uint64_t sent = 0;
  for (auto row = events.next(); row; row = events.next(), ++emitted) {
    Sender& sender = wiring.senders[row->node];
    const std::span<const ListId> outlets = wiring.outlets[sender.row];
    const bool may_exist = sender.rule < rules.size() && row->what != 0;
    const Route route = may_exist ? rules[sender.rule].route(row->what) : Route();
    if (!may_exist || route.outlet >= outlets.size()) {
      throw UserError(trace.folder().string(),
                      fmt::format("is damaged: node {} has no output {}", row->node, row->what));
    }
    close_intervals(row->time);
    const std::span<const Destination> destinations = wiring.destinations[outlets[route.outlet]];
    loop.send({row->node, sender.emissions++, row->time, row->what, route.code}, sender.tile, destinations);
    for (const Destination& destination : destinations) sent += destination.targets;
  }
  close_intervals(end);
  loop.run(end);

  FabricTally tally = count_tables(flights, wiring);
  tally += loop.tally();
  FabricFigures figures = figures_of(flights.map(), tally, to - from, trace.settings().cycle_ps);
  if (asked.link_interval)
    add_intervals(figures, flights.map(), tally, to - from, history, *asked.link_interval);
  return {.tiles = flights.map().tiles(),
          .cycles = to - from,
          .emitted = emitted,
          .sent = sent,
          .fabric = std::move(figures)};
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
  Replayed replayed{send_through(options, tiles, trace, events), warnings_of_gaps(trace)};
  if (occupied_tiles(tiles.shape()) == 1 && !options.fabric.routes_local) {
    replayed.warnings.push_back(fmt::format(
        "{} one tile, so no event enters a fabric; give {}", placed ? "the nodes are on" : "the run had",
        options.fabric.topology == Topology::kIdeal ? "another --fabric than ideal, and --tiles"
                                                    : "more --tiles or a smaller --tile-size"));
  }
  if (const auto warning = warning_of_drops(replayed.figures.fabric, replayed.figures.sent))
    replayed.warnings.push_back(*warning);
  return replayed;
}

}  // namespace oscillon
