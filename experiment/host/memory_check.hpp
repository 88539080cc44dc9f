#pragma once

#include <string>
#include <vector>

#include "experiment/host/hubs.hpp"
#include "experiment/host/resources.hpp"
#include "experiment/request.hpp"
#include "model/network.hpp"

namespace oscillon {

/// What a command is about to do with a network.
struct Workload {
  NetworkSize size;
  /// Whether rank 0 will wire and place it.
  bool places;
  /// How many ranks will share it in a run; 0 if there is to be none.
  std::size_t running_ranks;
  EngineKind engine;
  Hubs hubs = {};

  // These are known only once the network is placed, when the estimate is made again.
  double cut = 0;
  std::uint32_t threads = 1;
  bool checkpoints = false;
};

/// Refuses a network that is estimated not to fit on these ranks, and gives the estimate.
void check_memory(const Workload& workload, const ModelOptions& options,
                  const std::vector<RankResources>& ranks, const std::string& file);

/// The same for a baseline's search on one rank.
void check_search_memory(double needed, NodeId variables, const RankResources& rank, const std::string& file);

}  // namespace oscillon
