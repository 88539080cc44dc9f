#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>

namespace oscillon {

/// The tightest limits among a process's control groups and their parents, which is how Slurm and containers
/// set theirs.
struct GroupLimits {
  std::uint64_t memory_bytes = std::numeric_limits<std::uint64_t>::max();
  /// Whole cores' worth of processor time.
  std::uint64_t cores = std::numeric_limits<std::uint64_t>::max();
};

/// Both versions of control groups count.
GroupLimits read_group_limits(const std::filesystem::path& membership = "/proc/self/cgroup",
                              const std::filesystem::path& mount = "/sys/fs/cgroup");

}  // namespace oscillon
