#include "experiment/plan/set_up.hpp"

#include <fmt/format.h>

#include "actors/transport/collectives.hpp"
#include "actors/virtual/kernel/big_vector.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/host/route_tables.hpp"
#include "experiment/host/threads.hpp"
#include "io/checkpoint/checkpoint.hpp"

namespace oscillon {
namespace {

void begin_folders(RunPlan& plan, const StageProgress& progress) {
  const Folders& folders = plan.folders;
  if (folders.trace && folders.trace->is_new)
    store_network(plan.input, folders.trace->folder / kNetworkFileName, progress);
  if (folders.has_new_checkpoint_folder())
    store_network(plan.input, std::filesystem::path(folders.checkpoint) / kNetworkFileName, progress);
}

/// Returns whether there is one.
bool open_compiled_file_on_all_ranks(Transport& transport, LoadedInput& input) {
  const std::string path = transport.broadcast(input.compiled_path);
  if (path.empty()) return false;
  const std::uint64_t fingerprint = broadcast_flat(transport, input.fingerprint);
  all_or_none(transport, [&] {
    if (input.tiles) return;
    auto file = std::make_unique<NetworkFile>(path);
    if (file->fingerprint() != fingerprint)
      throw UserError(path, fmt::format("rank {} finds another network there than rank 0", transport.rank()));
    input.tiles = std::move(file);
  });
  return true;
}

}  // namespace

Deployment set_up(Transport& transport, RunPlan& plan, const HostOptions& host,
                  const std::vector<RankResources>& ranks, const Supervisor& supervisor) {
  LoadedInput& input = plan.input;
  const Task& task = input.task;
  const bool records_packets =
      plan.folders.records() && plan.folders.trace->manifest.settings.level == TraceLevel::kPackets;
  auto blueprint =
      std::make_unique<const Blueprint>(transport, task, input.tiles.get(), host.engine, records_packets);
  std::uint32_t threads = 1;
  on_root(transport, [&] {
    threads = choose_threads(*blueprint, host.threads, ranks, supervisor);
    check_memory({.size = task.size(),
                  .places = input.compiled_path.empty(),
                  .running_ranks = transport.size(),
                  .engine = host.engine,
                  .hubs = plan.hubs,
                  .cut = blueprint->shape.cut(),
                  .threads = threads,
                  .checkpoints = !plan.folders.checkpoint.empty()},
                 task.options, ranks, task.name);
    require_fit_routes(blueprint->model.flights, *input.tiles);
    begin_folders(plan, supervisor.on_stage);
    announce(supervisor.on_stage, "loading tiles");
  });
  threads = broadcast_flat(transport, threads);
  release_freed_memory();
  const bool all_have_tiles = open_compiled_file_on_all_ranks(transport, input);
  PieceSource pieces;
  if (broadcast_flat(transport, task.stored != nullptr))
    pieces = dynamic_cast<const NetworkFile&>(*input.tiles).pieces();
  Deployment deployment =
      deploy(transport, std::move(blueprint), threads, std::move(input.tiles), all_have_tiles);
  deployment.pieces = std::move(pieces);
  return deployment;
}

Snapshot take_snapshot(Transport& transport, RunPlan& plan) {
  Snapshot snapshot{std::move(plan.start)};
  const std::string folder = transport.broadcast(plan.folders.resumed_from);
  if (folder.empty()) return snapshot;
  const Cycle cycle = broadcast_flat(transport, snapshot.state.cycle);
  const auto share = [&](const std::vector<RecordLocation>& own) {
    return from_bytes<RecordLocation>(transport.broadcast(to_bytes(own)));
  };
  const std::vector<RecordLocation> locations = share(plan.saved_records.tiles);
  const std::vector<RecordLocation> holdings = share(plan.saved_records.holdings);
  all_or_none(transport, [&] {
    for (std::size_t index = transport.rank(); index < holdings.size(); index += transport.size())
      snapshot.state.standing.holding.append(read_holding(folder, cycle, holdings[index]));
  });
  const bool has_format_1 = broadcast_flat(transport, plan.saved_records.have_format_1);
  snapshot.tile = [=](TileId tile) {
    return read_tile_state(folder, cycle, locations.at(tile), has_format_1);
  };
  return snapshot;
}

}  // namespace oscillon
