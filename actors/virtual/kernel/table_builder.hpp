#pragma once

#include "actors/virtual/kernel/list_census.hpp"
#include "actors/virtual/kernel/tick_schedule.hpp"

namespace oscillon {

/// The second pass over a worker's tiles: lays them out for the kernel, and adds their nodes to `ticks`.
ShardTables build_tables(const Model& model, const TileSource& source, ListCensus census,
                         TickSchedule& ticks);

}  // namespace oscillon
