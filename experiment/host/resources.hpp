#pragma once

#include <cstdint>
#include <vector>

#include "actors/transport/transport.hpp"

namespace oscillon {

/// What one rank can count on. Ranks on one machine share its memory, and may share its cores.
struct RankResources {
  /// The same for ranks on one machine.
  std::uint64_t machine;
  /// What the machine, and any control group, can still give.
  std::uint64_t machine_memory;
  /// What the process's own limits on address space and data leave it.
  std::uint64_t process_memory;
  std::uint32_t machine_cores;
  /// Those that this rank may run on.
  std::uint32_t own_cores;
};

/// Every rank calls it; rank 0 gets all ranks' resources.
std::vector<RankResources> survey_ranks(Transport& transport);

/// The cores that every rank can have to itself; under 1 if ranks must share one.
double share_of_cores(const std::vector<RankResources>& ranks);

/// How many threads every rank can have without any two sharing a core.
std::uint32_t cores_for_each_rank(const std::vector<RankResources>& ranks);

/// The most memory that this process has held.
std::uint64_t peak_memory_bytes();

}  // namespace oscillon
