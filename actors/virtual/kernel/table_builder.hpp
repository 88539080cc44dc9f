#pragma once

#include "actors/virtual/kernel/clocks.hpp"
#include "actors/virtual/kernel/list_census.hpp"

namespace oscillon {

/// The second pass over a worker's tiles: lays them out for the kernel, and adds their nodes to `clocks`.
ShardTables build_tables(const Model& model, const TileSource& source, ListCensus census, Clocks& clocks);

}  // namespace oscillon
