#pragma once

#include "experiment/host/resources.hpp"
#include "experiment/plan/request.hpp"
#include "io/results/result.hpp"

namespace oscillon {

/// Whether the system asked for is a sequential search, and no network.
bool names_baseline(const ModelOptions& options);

/// Runs such a search from input to result, in this process alone.
Result run_baseline(const Request& request, const RankResources& rank, Supervisor& supervisor);

}  // namespace oscillon
