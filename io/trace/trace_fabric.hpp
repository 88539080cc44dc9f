#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "io/trace/trace.hpp"
#include "router/figures/figures.hpp"

// The file in which a trace keeps its fabric, and what that carried over the whole run.

namespace oscillon {

struct Result;

/// The result must have a fabric, and the manifest its last cycle. Enters the file there, and leaves the
/// commit to the caller.
void write_trace_fabric(const std::filesystem::path& folder, const FabricMap& map, const Result& result,
                        TraceManifest& manifest);

struct TracedLink {
  Station from = 0;
  Station to = 0;
  std::uint32_t level = 0;
  std::uint32_t tier = 0;
  bool is_dead = false;
  LinkSpec settings;
  std::uint64_t packets = 0;
  std::uint64_t dropped = 0;
  std::uint64_t queue_peak = 0;
  /// Packets a cycle, and the share of its time that it spent sending.
  double load = 0;
  double utilization = 0;
  /// Format 1 did not count these.
  std::optional<double> stall;
  std::optional<std::uint64_t> source_drops;
  std::optional<std::uint64_t> buffer_drops;
  /// Only with --link-interval.
  std::optional<double> peak_load;
};

struct TracedStation {
  /// docs/formats.md says what that is in each topology.
  Position place{};
  std::uint32_t tier = 0;
  bool is_dead = false;
  /// Not in format 1.
  std::optional<std::uint64_t> table_entries;
};

struct TraceFabric {
  TileId tiles = 0;
  std::size_t levels = 0;
  std::vector<TracedStation> stations;
  std::vector<TracedLink> links;

  /// "tile3", "router0" or "all".
  [[nodiscard]] std::string name_of(Station station) const;
};

/// Says why, if the trace has none.
TraceFabric read_trace_fabric(const Trace& trace);

}  // namespace oscillon
