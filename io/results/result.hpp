#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/record.hpp"
#include "model/reporting/timing.hpp"
#include "problems/problem.hpp"
#include "router/figures/figures.hpp"

namespace oscillon {

enum class Status { kSolved, kUnsatisfiable, kUnknown, kFinished };

struct PortCounts {
  std::string node;
  /// From output 1.
  std::vector<std::uint64_t> emitted;
};

/// How a network fits the array of the prototype chip.
struct ChipFit {
  std::uint64_t cells;
  bool fits;
};

/// How a run ended; docs/commands.md explains each member.
struct Result {
  Status status = Status::kUnknown;
  ProblemKind kind = ProblemKind::kCnf;
  std::string system;
  std::string engine;
  std::uint64_t seed = 0;
  std::uint32_t ranks = 1;
  std::uint32_t threads = 1;
  NodeId nodes = 0;
  TileId tiles = 0;
  std::optional<ChipFit> chip;

  /// For a TSP, the cities of the best tour, if there is one.
  std::vector<Value> values;
  std::int64_t cost = 0;
  std::int64_t best_cost = 0;
  double cycles = 0;
  std::uint64_t flips = 0;
  std::uint64_t digest = 0;
  EventCounts events;
  std::uint64_t valid_tours = 0;
  std::uint64_t spoilt_tours = 0;
  /// For a network of table nodes.
  std::vector<PortCounts> emitted_by_port;

  double cut = 0;
  /// Not from the realtime engine.
  std::optional<FabricFigures> fabric;
  std::uint64_t cross_rank_events = 0;
  struct Seconds {
    double load = 0;
    double place = 0;
    double run = 0;
    double fabric = 0;
  } seconds;
  std::vector<std::uint64_t> peak_memory_bytes;
  /// For the realtime engine.
  std::optional<Timing> timing;

  /// Why the trace could not be finished, if so. It is in neither printed form.
  std::string trace_error;
};

/// One object, with no line break.
std::string format_json(const Result& result);

/// The SAT Competition's form, which graphs and table networks follow as far as it goes. For a TSP, a
/// TSPLIB tour file.
std::string format_text(const Result& result);

}  // namespace oscillon
