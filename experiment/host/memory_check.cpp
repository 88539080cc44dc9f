#include "experiment/host/memory_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "model/clock/clock_bank.hpp"
#include "router/topology/distances.hpp"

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
/// On rank 0: a problem that was read from its source, and the answer with its text.
constexpr Footprint kProblem{4, 0, 0, 4, 0};
constexpr Footprint kAnswer{4, 0, 0, 0, 0};
constexpr Footprint kJury{8, 0, 0, 4, 0};
constexpr Footprint kVirtualEngine{72, 4, 16, 8, 4};
constexpr Footprint kReferenceEngine{200, 4, 48, 12, 4};
constexpr Footprint kRealtimeEngine{1900, 4, 24, 100, 4};
/// One tile as it is read, while the engine is built from it.
constexpr Footprint kTileBeingRead{24, 8, 0, 16, 0};
/// Each doubling of the workers adds this for the lists that several of them come to share.
constexpr Footprint kCutLists{0, 0, 0, 14, 0};
constexpr double kMostDoublings = 5;
/// Its reader of the compiled file, and the part-filled huge pages of what it builds its tables from.
constexpr double kBytesForAFurtherThread = 3.5e6;
/// Even an empty tile of a tree has its size, its router and its links on every rank, and its queues on one.
constexpr double kBytesForATile = 400;
constexpr double kBytesForTheQueuesOfATile = 1300;
constexpr double kBytesInFlight = 72;
constexpr double kBytesInFlightBeingSaved = 24;
/// On every rank, while it reads them from the options' JSON.
constexpr double kBytesForAGivenFrequency = 60;

/// In cycles.
double mean_flight(const Workload& workload, const ModelOptions& options) {
  double flight = options.delay / 2;
  if (workload.cut > 0) {
    const Time latency =
        Distances(FabricMap(options.fabric, options.tiles_for(workload.size.nodes))).most_latency();
    // Placement keeps most events that leave a tile below the root, and those for one tile wait together.
    flight +=
        0.35 * workload.cut * static_cast<double>(latency) / static_cast<double>(options.oscillators.cycle);
  }
  return std::min(flight, static_cast<double>(options.cycles.value_or(kNever)));
}

double bytes_in_flight(const Workload& workload, const ModelOptions& options) {
  // About two of three targets get an event in a cycle.
  const double events = 0.7 * static_cast<double>(workload.size.targets) * mean_flight(workload, options);
  return events * (kBytesInFlight + (workload.checkpoints ? kBytesInFlightBeingSaved : 0));
}

double bytes_for_hubs(const Workload& workload, const ModelOptions& options) {
  const Hubs& hubs = workload.hubs;
  const double in_flight = hubs.events * mean_flight(workload, options);
  const double saved = workload.checkpoints ? in_flight * kBytesInFlightBeingSaved : 0;
  if (workload.engine != EngineKind::kVirtual) return in_flight * kBytesInFlight + saved;
  // Targets that are reached together are queued as one.
  if (options.delay == 0) return saved;
  // These figures are measured. What the hub itself says is queued for each target, and comes in bursts.
  constexpr double kMostDelayInBulk = 2.3;
  constexpr double kBytesQueued = 96;
  const bool are_in_bulk = hubs.are_counters && options.delay <= kMostDelayInBulk &&
                           options.oscillators.is_periodic() && !options.fabric.sets_a_rate();
  const double bursts = hubs.events * (1 + 4.8 * std::sqrt(options.delay));
  return bursts + (are_in_bulk ? 0 : in_flight * kBytesQueued) + saved;
}

double bytes_for_clocks(const Workload& workload, const OscillatorOptions& options) {
  double banks = workload.engine == EngineKind::kReference || !options.is_periodic() ? 1 : 0;
  // The real-time engine has one for the trace, and coupled tiles keep another with several plans.
  if (workload.engine == EngineKind::kRealtime && options.coupling > 0) banks = 3;
  // Measured, for each tick of a cycle: what is held beside the plan.
  const double queued = workload.engine == EngineKind::kReference ? 48 : 0;
  const double coupled = options.coupling > 0 ? 16 : 0;
  const double beside = (8 + queued + coupled) * options.mean_frequency();
  return banks * (ClockBank::bytes_for_a_node(options) + beside) * static_cast<double>(workload.size.nodes);
}

double bytes_to_run(std::size_t rank, const Workload& workload, const ModelOptions& options) {
  const NetworkSize& size = workload.size;
  const std::uint64_t tiles = options.tiles_in_use(size.nodes);
  const std::uint64_t ranks = std::min<std::uint64_t>(workload.running_ranks, tiles);
  if (rank >= ranks) return 0;
  double shared = bytes_in_flight(workload, options) + bytes_for_hubs(workload, options) +
                  bytes_for_clocks(workload, options.oscillators) + kJury.of(size);
  if (workload.engine == EngineKind::kVirtual) {
    const double doublings = std::log2(static_cast<double>(std::min(ranks * workload.threads, tiles)));
    shared +=
        kVirtualEngine.of(size) + kCutLists.of(size) * workload.cut * std::min(doublings, kMostDoublings);
  } else {
    shared += (workload.engine == EngineKind::kRealtime ? kRealtimeEngine : kReferenceEngine).of(size);
  }
  const auto threads = static_cast<double>(
      workload.engine == EngineKind::kVirtual ? std::min<std::uint64_t>(workload.threads, tiles / ranks) : 1);
  return shared / static_cast<double>(ranks) +
         threads * kTileBeingRead.of(size) / static_cast<double>(tiles) +
         (threads - 1) * kBytesForAFurtherThread;
}

double bytes_for_tiles(const Workload& workload, const ModelOptions& options) {
  const bool has_queues = workload.running_ranks > 0 && options.fabric.sets_a_rate();
  const double queues =
      has_queues ? kBytesForTheQueuesOfATile / static_cast<double>(workload.running_ranks) : 0;
  // A torus has twice the links of a tree, and a signpost for each of their lanes.
  const bool is_sparse =
      options.fabric.topology == Topology::kTree || options.fabric.topology == Topology::kBus;
  return (is_sparse ? kBytesForATile + queues : 2 * kBytesForATile + 4.5 * queues) *
         options.tiles_for(workload.size.nodes);
}

double bytes_needed(std::size_t rank, const Workload& workload, const ModelOptions& options) {
  const NetworkSize& size = workload.size;
  const double for_tiles = bytes_for_tiles(workload, options);
  double bytes = bytes_to_run(rank, workload, options);
  if (const auto& given = options.oscillators.frequencies)
    bytes += kBytesForAGivenFrequency * static_cast<double>(given->size());
  if (rank != 0) return bytes + for_tiles;
  if (workload.places) {
    const bool partitions = options.placement == PlacementMethod::kPartition &&
                            options.placement_file.empty() && options.fabric.topology != Topology::kIdeal;
    bytes =
        kProblem.of(size) + kPlacedNetwork.of(size) + std::max(bytes, partitions ? kPartitioner.of(size) : 0);
  }
  return bytes + for_tiles + kAnswer.of(size);
}

std::string advice(const Workload& workload, const ModelOptions& options) {
  if (bytes_for_hubs(workload, options) > kVirtualEngine.of(workload.size)) {
    return workload.hubs.largest +
           ", and its events in flight grow with the square of that; --system sat-quiet has no such cost";
  }
  if (options.tiles > workload.size.nodes) return "it has more tiles than nodes, and each takes memory";
  if (workload.running_ranks == 0 || options.tiles_in_use(workload.size.nodes) == 1)
    return "it needs a larger machine";
  return workload.places ? "compile it on a larger machine, and run it on more machines"
                         : "run it on more machines";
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
          file,
          fmt::format("its network of {} nodes needs an estimated {} of memory{}, but {} is available; {}",
                      workload.size.nodes, in_units(needed), place, in_units(static_cast<double>(available)),
                      advice(workload, options)));
    };
    // The tighter limit is the one to name.
    const RankResources& own = ranks[rank];
    const double needed = bytes_needed(rank, workload, options);
    if (own.process_memory < own.machine_memory) require(needed, own.process_memory, "in");
    require(needed_on[own.machine], own.machine_memory, "on the machine of");
  }
}

void check_search_memory(double needed, NodeId variables, const RankResources& rank,
                         const std::string& file) {
  const auto available = static_cast<double>(std::min(rank.machine_memory, rank.process_memory));
  if (needed <= available) return;
  throw UserError(
      file, fmt::format("a search of its {} variables needs an estimated {} of memory, but {} is available",
                        variables, in_units(needed), in_units(available)));
}

}  // namespace oscillon
