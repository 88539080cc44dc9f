#pragma once

#include "experiment/plan/run_plan.hpp"
#include "experiment/run/simulation.hpp"

// How rank 0's plan reaches the other ranks. Every rank calls these together.

namespace oscillon {

/// Chooses the threads, begins the new folders, and gives each rank its tiles. It uses up the plan's.
Deployment set_up(Transport& transport, RunPlan& plan, const HostOptions& host,
                  const std::vector<RankResources>& ranks, const Supervisor& supervisor);

/// Uses up the plan's start. A resumed run's tiles are read as they are asked for.
Snapshot take_snapshot(Transport& transport, RunPlan& plan);

}  // namespace oscillon
