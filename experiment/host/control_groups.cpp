#include "experiment/host/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <sstream>
#include <string>

namespace oscillon {
namespace fs = std::filesystem;
namespace {

/// No limit is written as `max` or as -1.
void tighten_by(const fs::path& group, GroupLimits& limits) {
  for (const char* name : {"memory.max", "memory.limit_in_bytes"}) {
    if (std::uint64_t bytes = 0; std::ifstream(group / name) >> bytes)
      limits.memory_bytes = std::min(limits.memory_bytes, bytes);
  }
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) limits.cores = std::min<std::uint64_t>(limits.cores, quota / period);
}

}  // namespace

GroupLimits read_group_limits(const fs::path& membership, const fs::path& mount) {
  GroupLimits limits;
  const auto descend = [&](fs::path group, const fs::path& path) {
    // A container may see its own group as the top one, and none of those below.
    tighten_by(group, limits);
    for (const fs::path& name : path.relative_path()) tighten_by(group /= name, limits);
  };
  // Each line is NUMBER:CONTROLLERS:PATH, and the path may hold colons too. Version 2 names no controllers.
  std::ifstream in(membership);
  for (std::string number, controllers, path;
       std::getline(in, number, ':') && std::getline(in, controllers, ':') && std::getline(in, path);) {
    if (controllers.empty()) descend(mount, path);
    std::istringstream names(controllers);
    for (std::string name; std::getline(names, name, ',');) {
      if (name != "memory" && name != "cpu") continue;
      descend(mount / name, path);
      descend(mount / controllers, path);
    }
  }
  return limits;
}

}  // namespace oscillon
