#pragma once

#include "actors/virtual/kernel/shard_tables.hpp"

namespace oscillon {

/// Gives a Shortcut to each outlet that can have one.
void make_shortcuts(ShardTables& tables, const Distances& distances);

}  // namespace oscillon
