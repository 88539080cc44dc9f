#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "model/record.hpp"
#include "problems/goals/standing.hpp"
#include "router/figures/link_history.hpp"

namespace oscillon {

/// All of a run between two cycles, apart from its tiles.
struct RunState {
  Cycle cycle = 0;
  Standing standing;
  EventCounts events;
  std::uint64_t cross_rank_events = 0;
  /// Without table entries.
  FabricTally fabric;
  LinkHistory link_history;
  /// The events from outside that wait for this cycle. Each is a port, and then its nodes.
  std::vector<std::vector<Word>> injections;
};

/// Where a run's trace is, from its checkpoint folder. The relative path holds if both were moved.
struct TraceLink {
  std::string relative_path;
  std::string absolute_path;
  /// Where the checkpoint itself was, which tells a copy from its original. Format 1 has none.
  std::string home = {};

  bool operator==(const TraceLink&) const = default;
};

/// Where a record lies among a checkpoint's parts.
struct RecordLocation {
  std::uint32_t rank;
  std::uint32_t checksum;
  std::uint64_t offset;
  std::uint64_t size;
};

struct RecordLocations {
  /// By tile.
  std::vector<RecordLocation> tiles;
  /// One for each rank that had variables.
  std::vector<RecordLocation> holdings;
  /// They keep it when only their head is written anew.
  bool have_format_1 = false;
};

struct Checkpoint {
  std::string options_json;
  std::uint64_t network_fingerprint = 0;
  /// Cycles between checkpoints, or 0.
  Cycle every = 0;
  /// Empty paths if there is no trace.
  TraceLink trace;
  /// It holds values only if they come from format 1.
  RunState state;
  RecordLocations records;
};

}  // namespace oscillon
