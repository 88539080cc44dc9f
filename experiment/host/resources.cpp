#include "experiment/host/resources.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <filesystem>
#include <fstream>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <thread>

#include "actors/transport/collectives.hpp"
#include "experiment/host/control_groups.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

constexpr std::uint64_t kUnlimited = std::numeric_limits<std::uint64_t>::max();
constexpr std::uint64_t kKibibyte = 1024;

/// The number after a word in one of the system's files.
std::optional<std::uint64_t> number_in(const fs::path& path, const std::string& key) {
  std::ifstream in(path);
  for (std::string word; word != key && in >> word;) {
  }
  std::uint64_t number = 0;
  return in >> number ? std::optional(number) : std::nullopt;
}

std::uint64_t machine_memory(const GroupLimits& limits) {
  const std::uint64_t free = number_in("/proc/meminfo", "MemAvailable:").value_or(kUnlimited / kKibibyte);
  return std::min(free * kKibibyte, limits.memory_bytes);
}

/// `used` is the key of what counts against that limit.
std::uint64_t left_under(int resource, const std::string& used) {
  rlimit limit{};
  if (::getrlimit(resource, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY) return kUnlimited;
  const std::uint64_t mapped = number_in("/proc/self/status", used).value_or(0) * kKibibyte;
  return limit.rlim_cur - std::min<std::uint64_t>(limit.rlim_cur, mapped);
}

std::uint64_t process_memory() {
  return std::min(left_under(RLIMIT_AS, "VmSize:"), left_under(RLIMIT_DATA, "VmData:"));
}

std::uint32_t machine_cores(const GroupLimits& limits) {
  const std::uint64_t cores = std::max(std::thread::hardware_concurrency(), 1U);
  return static_cast<std::uint32_t>(std::min(cores, limits.cores));
}

std::uint32_t own_cores() {
  cpu_set_t mask;
  return ::sched_getaffinity(0, sizeof mask, &mask) == 0 ? CPU_COUNT(&mask) : machine_cores({});
}

std::uint64_t machine_name_hash() {
  std::array<char, 256> name{};
  ::gethostname(name.data(), name.size() - 1);
  return std::hash<std::string>()(name.data());
}

}  // namespace

std::vector<RankResources> survey_ranks(Transport& transport) {
  const GroupLimits limits = read_group_limits();
  return gather_flat<RankResources>(transport, {{machine_name_hash(), machine_memory(limits),
                                                 process_memory(), machine_cores(limits), own_cores()}});
}

double share_of_cores(const std::vector<RankResources>& ranks) {
  std::map<std::uint64_t, double> ranks_on;
  for (const RankResources& rank : ranks) ++ranks_on[rank.machine];
  double cores = std::numeric_limits<std::uint32_t>::max();
  for (const RankResources& rank : ranks) {
    const double share = std::max(rank.machine_cores, 1U) / ranks_on[rank.machine];
    cores = std::min({cores, static_cast<double>(rank.own_cores), share});
  }
  return cores;
}

std::uint32_t cores_for_each_rank(const std::vector<RankResources>& ranks) {
  return std::max(static_cast<std::uint32_t>(share_of_cores(ranks)), 1U);
}

std::uint64_t peak_memory_bytes() {
  // getrusage would count the launcher's memory from before the exec.
  return number_in("/proc/self/status", "VmHWM:").value_or(0) * kKibibyte;
}

}  // namespace oscillon
