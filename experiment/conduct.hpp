#pragma once

#include <functional>

#include "experiment/plan/run_plan.hpp"
#include "io/results/result.hpp"

// How a run is set up on its ranks, given its observers, and driven to its result.

namespace oscillon {

/// Called on rank 0, with all ranks' resources.
using Planner = std::function<RunPlan(const std::vector<RankResources>&)>;

/// Every rank calls it together. `ranks_started` may be more than the transport joins.
Result conduct_network(const Planner& make_plan, const HostOptions& host, Transport& transport,
                       Rank ranks_started, Supervisor& supervisor);

/// In this process alone.
Result conduct_baseline(const Request& request, const RankResources& rank, Supervisor& supervisor);

}  // namespace oscillon
