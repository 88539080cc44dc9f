#pragma once

#include <filesystem>

#include "io/trace/trace_manifest.hpp"

// What rank 0 does to a trace folder before a run resumes.

namespace oscillon {

/// Changes nothing. Returns the manifest as it would be after rewind_trace, or throws as that would.
TraceManifest check_rewind(const std::filesystem::path& folder, Cycle cycle);

/// Takes a trace back to a cycle at which its parts were closed, and returns its new manifest. Commits that
/// first, and then removes the parts that it does not list, the links' tallies, and the drafts of a killed
/// run.
TraceManifest rewind_trace(const std::filesystem::path& folder, Cycle cycle);

/// Makes a trace in `fork` that is this one up to that cycle, unless there is one already. The two share the
/// files where they can, since none ever changes.
void fork_trace(const std::filesystem::path& folder, Cycle cycle, const std::filesystem::path& fork);

}  // namespace oscillon
