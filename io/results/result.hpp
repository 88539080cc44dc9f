#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "model/record.hpp"
#include "model/reporting/timing.hpp"
#include "problems/answer.hpp"
#include "problems/labels.hpp"
#include "router/figures/energy.hpp"

namespace oscillon {

class ProblemKind;

/// How a run ended; docs/commands.md explains each member.
struct Result {
  const ProblemKind* kind = nullptr;
  Answer answer;
  std::string system;
  std::string engine;
  std::uint64_t seed = 0;
  std::uint32_t ranks = 1;
  std::uint32_t threads = 1;
  NodeId nodes = 0;
  TileId tiles = 0;
  /// The system's, about its network.
  std::vector<Finding> findings;
  Labels labels;

  double cycles = 0;
  /// When the answer's best values were reached, if it has them.
  std::optional<double> best_cycles;
  EventCounts events;
  double cut = 0;
  /// Not from the realtime engine.
  std::optional<FabricFigures> fabric;
  std::optional<Energy> energy;
  /// What they were worked out from. It is in neither printed form.
  FabricTally fabric_tally;
  std::uint64_t cross_rank_events = 0;
  struct Seconds {
    double load = 0;
    double place = 0;
    double run = 0;
    double fabric = 0;
    /// Where `run` went, but for traces and checkpoints, as means over the workers. Not from the realtime
    /// engine.
    struct Spent {
      double compute = 0;
      double exchange = 0;
      double judge = 0;
      double wait = 0;
    };
    std::optional<Spent> spent;
  } seconds;
  std::vector<std::uint64_t> peak_memory_bytes;
  /// For the realtime engine.
  std::optional<Timing> timing;

  /// Why the trace could not be finished or the answer not checked, if so. It is in neither printed form.
  std::string late_error;
};

/// One object, with no line break.
std::string format_json(const Result& result);

/// In the form that its kind of problem has.
std::string format_text(const Result& result);

}  // namespace oscillon
