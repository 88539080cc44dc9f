#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "io/trace/trace.hpp"
#include "router/figures/figures.hpp"

// The file in which a trace keeps its fabric, and what that carried over the whole run.

namespace oscillon {

/// The manifest must hold the run's last cycle. Enters the file there, and leaves the commit to the caller.
void write_trace_fabric(const std::filesystem::path& folder, const FabricMap& map, const FabricTally& tally,
                        TraceManifest& manifest);

struct TracedLink {
  Station from;
  Station to;
  std::uint32_t level;
  LinkTally tally;
  /// Packets a cycle, and the share of its time that it spent sending.
  double load;
  double utilization;
};

struct TraceFabric {
  TileId tiles = 0;
  std::vector<LinkSpec> levels;
  /// By station: its column and row in a mesh or torus, otherwise the first tile below it and its height.
  std::vector<Position> places;
  std::vector<TracedLink> links;

  /// "tile3", "router0" or "all".
  [[nodiscard]] std::string name_of(Station station) const;
};

/// Says why, if the trace has none.
TraceFabric read_trace_fabric(const Trace& trace);

}  // namespace oscillon
