#include "experiment/host/deployment.hpp"

#include <algorithm>
#include <tuple>

#include "actors/transport/collectives.hpp"
#include "experiment/host/route_tables.hpp"
#include "experiment/host/share_out.hpp"
#include "model/placed_network.hpp"
#include "partition/place.hpp"
#include "partition/split.hpp"

namespace oscillon {

std::uint32_t placing_threads(std::uint32_t asked_for, const RankResources& root) {
  if (asked_for != 0) return asked_for;
  // A thread's stack and heap reserve 72 MB of addresses, which must stay a small part of any limit on those.
  const std::uint64_t affordable = 1 + (root.process_memory >> 30);
  return static_cast<std::uint32_t>(std::min<std::uint64_t>(cores_for_each_rank({root}), affordable));
}

void require_sound_links(const FabricSpec& fabric, TileId tiles) {
  if (fabric.faults.links.empty() && fabric.faults.link_share == 0 && fabric.links.empty()) return;
  std::ignore = FabricMap(fabric, tiles);
}

std::unique_ptr<TileSource> place_task(const Task& task, const StageProgress& progress,
                                       std::uint32_t threads) {
  const ModelOptions& options = task.options;
  announce(progress, "wiring");
  Network network = task.wire();
  require_sound_links(options.fabric, options.tiles_for(network.size()));
  const Placement placement =
      task.given_tiles
          ? Placement{options.tiles_for(network.size()), *task.given_tiles}
          : place(network, options.fabric, options.tiling(), options.placement, progress, threads);
  announce(progress, "cutting into tiles");
  return std::make_unique<PlacedNetwork>(std::move(network), placement, threads);
}

Deployment deploy(Transport& transport, std::unique_ptr<const Blueprint> blueprint, std::uint32_t threads,
                  std::unique_ptr<TileSource> tiles, bool all_have_tiles) {
  // In real time, a rank's threads share all its actors.
  const std::uint32_t workers = blueprint->engine == EngineKind::kRealtime ? 1 : threads;
  std::vector<TileId> bounds =
      split_tiles(blueprint->shape, blueprint->options.fabric, transport.size(), workers);
  if (!all_have_tiles) tiles = share_out_tiles(transport, std::move(tiles), blueprint->shape, bounds);
  return {std::move(blueprint), threads, std::move(bounds), std::move(tiles)};
}

Deployment deploy(Transport& transport, const Task& task, EngineKind engine, std::uint32_t threads) {
  std::unique_ptr<TileSource> tiles;
  on_root(transport, [&] {
    task.system().check_engine(engine);
    task.system().check_run({task.options, task.size().nodes, engine});
    tiles = place_task(task, {}, threads);
  });
  auto blueprint = std::make_unique<const Blueprint>(transport, task, tiles.get(), engine, false);
  on_root(transport, [&] { require_fit_routes(blueprint->model.flights, *tiles); });
  return deploy(transport, std::move(blueprint), threads, std::move(tiles), false);
}

}  // namespace oscillon
