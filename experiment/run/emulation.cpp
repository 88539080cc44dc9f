#include "experiment/run/emulation.hpp"

#include <fmt/core.h>

#include <cmath>

#include "actors/reference/reference_engine.hpp"
#include "actors/transport/collectives.hpp"
#include "actors/virtual/virtual_engine.hpp"
#include "experiment/host/memory_check.hpp"
#include "experiment/host/share_out.hpp"
#include "io/checkpoint/archive.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/network/network_file.hpp"
#include "partition/split.hpp"

namespace oscillon {
namespace {

/// With less than this between two meetings, a thread spends more on meeting than it saves.
constexpr double kLeastTicksInAWindow = 1000;
constexpr double kLossToExpectInRealTime = 0.01;

std::uint32_t threads_that_pay_off(const Model& model, const FabricSpec& fabric, Rank ranks,
                                   std::uint32_t cores, double waking_share) {
  for (std::uint32_t threads = std::min(cores, model.shape.tile_count() / ranks); threads > 1; --threads) {
    const Time lookahead = least_latency(model.flights, split_tiles(model.shape, fabric, ranks, threads), 1);
    const double window =
        std::min(1.0, static_cast<double>(lookahead) / static_cast<double>(model.oscillators.cycle()));
    if (window * waking_share * model.shape.nodes / ranks / threads >= kLeastTicksInAWindow) return threads;
  }
  return 1;
}

std::uint32_t choose_threads(const Model& model, const FabricSpec& fabric, const HostOptions& host,
                             const std::vector<RankResources>& ranks, double waking_share,
                             const Supervisor& supervisor) {
  if (host.engine == EngineKind::kRealtime) return std::max(host.threads, 1U);
  if (host.engine == EngineKind::kReference) return 1;
  const std::uint32_t cores = cores_for_each_rank(ranks);
  if (host.threads == 0)
    return threads_that_pay_off(model, fabric, static_cast<Rank>(ranks.size()), cores, waking_share);
  if (host.threads > cores && model.shape.tile_count() > ranks.size() * cores) {
    supervisor.warn(fmt::format(
        "{} threads will share {} core{}{}", host.threads, cores, cores == 1 ? "" : "s",
        ranks.size() > 1 ? " on each rank; mpirun needs --map-by slot:PE=N or --bind-to none" : ""));
  }
  return host.threads;
}

}  // namespace

Emulation::Emulation(Transport& transport, RunPlan& plan, const HostOptions& host,
                     const std::vector<RankResources>& ranks, const Supervisor& supervisor)
    : transport_(transport), first_cycle_(broadcast_flat(transport, plan.state.cycle)) {
  agree_on_model(plan.input, host.engine);
  model_->may_log_packets =
      broadcast_flat(transport, plan.trace && !plan.trace->is_finished &&
                                    plan.trace->manifest.settings.level == TraceLevel::kPackets);
  on_root(transport, [&] {
    threads_ = choose_threads(*model_, options_.fabric, host, ranks, program_.waking_share, supervisor);
    check_memory({.size = network_size(plan.input),
                  .places = plan.input.compiled_path.empty(),
                  .running_ranks = transport.size(),
                  .engine = host.engine,
                  .cut = shape_.cut(),
                  .threads = threads_,
                  .checkpoints = !plan.checkpoint_folder.empty()},
                 options_, ranks, plan.input.name);
    begin_outputs(plan, supervisor.on_stage);
    cores_ = share_of_cores(ranks);
    if (supervisor.on_stage) supervisor.on_stage("loading tiles", -1);
  });
  threads_ = broadcast_flat(transport, threads_);
  release_freed_memory();

  if (host.engine == EngineKind::kRealtime) {
    // A rank's threads share all its actors.
    const std::vector<TileId> bounds = split_tiles(shape_, options_.fabric, transport.size(), 1);
    realtime_.emplace(*model_, options_.fabric, *own_tiles(plan.input, bounds), bounds, transport);
    realtime_->start(share_out_values(transport, realtime_->variables(), plan.state.score.values));
    release_freed_memory();
    return;
  }
  const std::vector<TileId> bounds = split_tiles(shape_, options_.fabric, transport.size(), threads_);
  {
    const std::unique_ptr<TileSource> tiles = own_tiles(plan.input, bounds);
    engine_ = host.engine == EngineKind::kReference
                  ? make_reference_engine(*model_, *tiles)
                  : make_virtual_engine(*model_, program_.make_shard, *tiles, bounds, transport);
  }
  release_freed_memory();
  start_or_restore(plan);
  release_freed_memory();
}

void Emulation::agree_on_model(const LoadedInput& input, EngineKind engine) {
  const bool root = transport_.is_root();
  options_ = adopt_options({}, {}, broadcast(transport_, root ? to_json(input.options) : ""), "rank 0");
  shape_ = decode<NetworkShape>(broadcast(transport_, root ? encode(input.tiles->shape()) : ""));
  const System& system = system_named(options_.system);
  const Bytes rule_data =
      root && system.rule_data != nullptr ? to_bytes(system.rule_data(input.problem)) : "";
  // An overloaded real-time engine sheds events, so the rules must be ready for some loss.
  ModelOptions expected = options_;
  if (engine == EngineKind::kRealtime) expected.loss = std::max(expected.loss, kLossToExpectInRealTime);
  program_ = system.program(expected, from_bytes<Word>(broadcast(transport_, rule_data)));

  const Noise noise{std::llround(options_.delay * static_cast<double>(options_.oscillators.cycle)),
                    options_.loss};
  model_.emplace(Model{*program_.rules, shape_, Oscillators(options_.oscillators, options_.seed),
                       Flights(options_.fabric, shape_.tile_count(), noise, options_.seed),
                       RandomStream(options_.seed, Purpose::kStartState), program_.budget_factor});
}

void Emulation::begin_outputs(RunPlan& plan, const StageProgress& progress) {
  if (plan.trace && plan.trace->is_new) begin_trace(*plan.trace, plan.input, *model_, plan.state, progress);
  if (plan.checkpoint_folder != plan.resumed_from) {
    store_network(plan.input, std::filesystem::path(plan.checkpoint_folder) / kNetworkFileName, progress);
  }
}

std::unique_ptr<TileSource> Emulation::own_tiles(LoadedInput& input, const std::vector<TileId>& bounds) {
  std::unique_ptr<TileSource> tiles = std::move(input.tiles);
  const std::string path = broadcast(transport_, input.compiled_path);
  if (path.empty()) return share_out_tiles(transport_, std::move(tiles), shape_, bounds);
  const std::uint64_t fingerprint = broadcast_flat(transport_, input.fingerprint);
  all_or_none(transport_, [&] {
    if (tiles) return;
    auto file = std::make_unique<NetworkFile>(path);
    if (file->fingerprint() != fingerprint) {
      throw UserError(path,
                      fmt::format("rank {} finds another network there than rank 0", transport_.rank()));
    }
    tiles = std::move(file);
  });
  return tiles;
}

void Emulation::start_or_restore(const RunPlan& plan) {
  const std::string folder = broadcast(transport_, plan.resumed_from);
  if (folder.empty()) {
    engine_->start(share_out_values(transport_, engine_->variables(), plan.state.score.values));
    return;
  }
  const auto locations = from_bytes<TileLocation>(broadcast(transport_, to_bytes(plan.saved_tiles)));
  all_or_none(transport_, [&] {
    engine_->restore(first_cycle_,
                     [&](TileId tile) { return read_tile_state(folder, first_cycle_, locations.at(tile)); });
  });
}

}  // namespace oscillon
