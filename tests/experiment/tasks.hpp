#pragma once

#include <thread>

#include "actors/transport/local_transport.hpp"
#include "experiment/run/simulation.hpp"
#include "problems/sat/generate.hpp"

namespace oscillon::testing {

/// A formula on several tiles, which takes some hundred cycles.
inline Task formula_task(std::uint64_t seed, const std::string& system = "sat") {
  ModelOptions options;
  options.system = system;
  options.seed = seed;
  options.tile_size = 64;
  options.placement = PlacementMethod::kLinear;
  return make_task(generate_formula(100, 4, 3, true, seed), options);
}

/// All of a result that no host may change.
inline std::string gist(Result result) {
  result.engine.clear();
  result.ranks = result.threads = 0;
  result.cross_rank_events = 0;
  result.seconds = {};
  return format_json(result);
}

/// Calls `work` on each of so many ranks in this process.
inline void on_ranks(Rank ranks, const std::function<void(Transport&)>& work) {
  const auto transports = make_local_transports(ranks);
  std::vector<std::jthread> threads;
  threads.reserve(ranks);
  for (const auto& transport : transports) threads.emplace_back(work, std::ref(*transport));
}

inline std::unique_ptr<Transport> one_rank() {
  return std::move(make_local_transports(1).front());
}

}  // namespace oscillon::testing
