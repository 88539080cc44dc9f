#include "experiment/plan/set_up.hpp"

#include <fmt/core.h>

#include "actors/transport/collectives.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/host/threads.hpp"
#include "io/checkpoint/checkpoint.hpp"

namespace oscillon {
namespace {

void begin_folders(RunPlan& plan, const Model& model, const StageProgress& progress) {
  const Folders& folders = plan.folders;
  if (folders.trace && folders.trace->is_new)
    begin_trace(*folders.trace, plan.input, model, plan.start.standing.score, progress);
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
    check_memory({.size = task.system().size(task),
                  .places = input.compiled_path.empty(),
                  .running_ranks = transport.size(),
                  .engine = host.engine,
                  .cut = blueprint->shape.cut(),
                  .threads = threads,
                  .checkpoints = !plan.folders.checkpoint.empty()},
                 task.options, ranks, task.name);
    begin_folders(plan, blueprint->model, supervisor.on_stage);
    announce(supervisor.on_stage, "loading tiles");
  });
  threads = broadcast_flat(transport, threads);
  release_freed_memory();
  const bool all_have_tiles = open_compiled_file_on_all_ranks(transport, input);
  return deploy(transport, std::move(blueprint), threads, std::move(input.tiles), all_have_tiles);
}

Snapshot take_snapshot(Transport& transport, RunPlan& plan) {
  Snapshot snapshot{std::move(plan.start)};
  const std::string folder = transport.broadcast(plan.folders.resumed_from);
  if (folder.empty()) return snapshot;
  const Cycle cycle = broadcast_flat(transport, snapshot.state.cycle);
  const auto locations = from_bytes<TileLocation>(transport.broadcast(to_bytes(plan.saved_tiles)));
  snapshot.tile = [=](TileId tile) { return read_tile_state(folder, cycle, locations.at(tile)); };
  return snapshot;
}

}  // namespace oscillon
