#include "experiment/memory_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace oscillon {
namespace {

/// Bytes for each part of a network.
struct Footprint {
  double node;
  double outlet;
  double list;
  double target;
  double memory_word;

  [[nodiscard]] double of(const NetworkSize& size) const {
    const auto times = [](double bytes, std::uint64_t count) { return bytes * static_cast<double>(count); };
    return times(node, size.nodes) + times(outlet, size.outlets) + times(list, size.lists) +
           times(target, size.targets) + times(memory_word, size.memory_words);
  }
};

// From the sizes of the structures, checked against the peaks of million-node runs.
constexpr Footprint kPlacedNetwork{25, 4, 8, 20, 0};
constexpr Footprint kPartitioner{50, 0, 0, 24, 0};
constexpr Footprint kChecker{12, 0, 0, 4, 0};
constexpr Footprint kVirtualEngine{72, 4, 16, 8, 4};
constexpr Footprint kReferenceEngine{200, 4, 48, 12, 4};
constexpr Footprint kRealtimeEngine{1700, 4, 24, 100, 4};
constexpr double kBytesInFlight = 48;

double bytes_in_flight(const NetworkSize& size, const ModelOptions& options) {
  // About one event a cycle passes each target, and waits half the longest delay.
  const double cycles = std::min(options.delay / 2, static_cast<double>(options.cycles.value_or(kNever)));
  return kBytesInFlight * static_cast<double>(size.targets) * cycles / 2;
}

double bytes_needed(std::size_t rank, const Workload& workload, const ModelOptions& options) {
  const NetworkSize& size = workload.size;
  double bytes = 0;
  if (rank < workload.running_ranks) {
    const Footprint& engine = workload.engine == EngineKind::kVirtual    ? kVirtualEngine
                              : workload.engine == EngineKind::kRealtime ? kRealtimeEngine
                                                                         : kReferenceEngine;
    bytes = (engine.of(size) + bytes_in_flight(size, options)) / static_cast<double>(workload.running_ranks);
  }
  if (rank != 0) return bytes;
  if (workload.places) {
    const bool partitions =
        options.placement == PlacementMethod::kPartition && options.fabric.topology != Topology::kIdeal;
    bytes = kPlacedNetwork.of(size) + std::max(bytes, partitions ? kPartitioner.of(size) : 0);
  }
  return bytes + kChecker.of(size);
}

std::string in_units(double bytes) {
  return bytes < 1e9 ? fmt::format("{:.0f} MB", bytes / 1e6) : fmt::format("{:.1f} GB", bytes / 1e9);
}

}  // namespace

void check_memory(const Workload& workload, const ModelOptions& options,
                  const std::vector<RankResources>& ranks, const std::string& file) {
  std::map<std::uint64_t, double> needed_on;
  for (std::size_t rank = 0; rank < ranks.size(); ++rank)
    needed_on[ranks[rank].machine] += bytes_needed(rank, workload, options);

  for (std::size_t rank = 0; rank < ranks.size(); ++rank) {
    const auto require = [&](double needed, std::uint64_t available, const char* where) {
      if (needed <= static_cast<double>(available)) return;
      const std::string place = ranks.size() == 1 ? "" : fmt::format(" {} rank {}", where, rank);
      throw UserError(
          file, fmt::format("its network of {} nodes needs an estimated {} of memory{}, but {} is available; "
                            "compile it on a larger machine, or run it on more machines",
                            workload.size.nodes, in_units(needed), place,
                            in_units(static_cast<double>(available))));
    };
    require(needed_on[ranks[rank].machine], ranks[rank].machine_memory, "on the machine of");
    require(bytes_needed(rank, workload, options), ranks[rank].process_memory, "in");
  }
}

}  // namespace oscillon
