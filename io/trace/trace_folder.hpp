#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <span>

#include "io/trace/trace_manifest.hpp"

// What rank 0 does to a trace folder before a run starts or resumes.

namespace oscillon {

struct NodeTiming {
  double period_ps;
  double phase_ps;
};

/// The folder must already hold its network file, which gives the tiles. `timing_of` is called once for each
/// node in rising order. `values` has one for each variable; a network of table nodes has no `cost`.
void write_trace_start(const std::filesystem::path& folder,
                       const std::function<NodeTiming(NodeId)>& timing_of, std::span<const Value> values,
                       std::optional<std::int64_t> cost);

/// Changes nothing. Returns the manifest as it would be after rewind_trace, or throws as that would.
TraceManifest check_rewind(const std::filesystem::path& folder, Cycle cycle);

/// Takes a trace back to a cycle at which its parts were closed, and returns its new manifest. Commits that
/// first, and then removes the parts that it does not list, the links' tallies, and the drafts of a killed
/// run.
TraceManifest rewind_trace(const std::filesystem::path& folder, Cycle cycle);

}  // namespace oscillon
