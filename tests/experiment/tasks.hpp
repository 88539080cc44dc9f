#pragma once

#include "experiment/run/simulation.hpp"
#include "problems/sat/generate.hpp"
#include "tests/support/ranks.hpp"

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

}  // namespace oscillon::testing
