#include "experiment/host/threads.hpp"

#include <fmt/format.h>

#include "actors/virtual/lookahead.hpp"
#include "partition/split.hpp"

namespace oscillon {
namespace {

/// With less than this between two meetings, a thread spends more on meeting than it saves.
constexpr double kLeastTicksInAWindow = 1000;

std::uint32_t threads_that_pay_off(const Blueprint& blueprint, Rank ranks, std::uint32_t cores) {
  const Model& model = blueprint.model;
  const double ticks = blueprint.program.waking_share * model.shape.nodes / ranks;
  for (std::uint32_t threads = std::min(cores, occupied_tiles(model.shape) / ranks); threads > 1; --threads) {
    const Time lookahead =
        least_lookahead(model.flights, split_tiles(model.shape, blueprint.options.fabric, ranks, threads));
    const double window =
        std::min(1.0, static_cast<double>(lookahead) / static_cast<double>(model.oscillators.cycle()));
    if (window * ticks / threads >= kLeastTicksInAWindow) return threads;
  }
  return 1;
}

}  // namespace

std::uint32_t choose_threads(const Blueprint& blueprint, std::uint32_t asked_for,
                             const std::vector<RankResources>& ranks, const Supervisor& supervisor) {
  if (blueprint.engine == EngineKind::kRealtime) return std::max(asked_for, 1U);
  if (blueprint.engine == EngineKind::kReference) return 1;
  const std::uint32_t cores = cores_for_each_rank(ranks);
  if (asked_for == 0) return threads_that_pay_off(blueprint, static_cast<Rank>(ranks.size()), cores);
  if (asked_for > cores && occupied_tiles(blueprint.shape) > ranks.size() * cores) {
    supervisor.warn(fmt::format(
        "{} threads will share {} core{}{}", asked_for, cores, cores == 1 ? "" : "s",
        ranks.size() > 1 ? " on each rank; mpirun needs --map-by slot:PE=N or --bind-to none" : ""));
  }
  return asked_for;
}

}  // namespace oscillon
