#include "io/trace/trace_folder.hpp"

#include <fmt/format.h>

#include <cinttypes>
#include <cstdio>
#include <set>

#include "io/files.hpp"
#include "io/trace/trace_layout.hpp"
#include "model/reporting/error.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

/// Whether a part, or the fabric's file, could have exactly this name.
bool is_part_name(const std::string& name) {
  if (name == hdf5::kFabricFileName) return true;
  TracePart part;
  for (const TraceLevel holds : kTraceLevels) {
    if (name.starts_with(to_string(holds))) part.holds = holds;
  }
  return std::sscanf(name.c_str(), "%*[a-z]-%18" SCNd64 "-%9" SCNu32, &part.begin, &part.rank) == 2 &&
         part.file_name() == name;
}

/// A user's own files in the folder are never among these.
std::vector<fs::path> leftovers(const fs::path& folder, const TraceManifest& manifest) {
  std::set<std::string> listed;
  for (const TracePart& part : manifest.parts) listed.insert(part.file_name());
  std::vector<fs::path> found;
  for (const fs::path& path : paths_in(folder)) {
    const std::string name = is_draft(path) ? path.stem().stem() : path.filename();
    const bool left_over = is_draft(path) ? is_part_name(name) || name == hdf5::kManifestFileName
                                          : is_part_name(name) && !listed.contains(name);
    if (left_over) found.push_back(path);
  }
  return found;
}

}  // namespace

TraceManifest check_rewind(const fs::path& folder, Cycle cycle) {
  TraceManifest manifest = read_manifest(folder);
  if (manifest.end < cycle) {
    throw UserError(
        folder.string(),
        fmt::format("the trace ends at cycle {}, so it cannot go on from cycle {}", manifest.end, cycle));
  }
  std::erase_if(manifest.parts, [&](const TracePart& part) { return part.begin >= cycle; });
  for (const TracePart& part : manifest.parts) {
    if (part.end > cycle) {
      throw UserError((folder / part.file_name()).string(),
                      fmt::format("runs past cycle {}, so the trace cannot go on from there", cycle));
    }
    hdf5::open_part(folder, part);
  }
  if (::access(folder.c_str(), R_OK | W_OK | X_OK) != 0) throw_file_error(folder, "write the trace");
  manifest.end = cycle;
  manifest.complete = false;
  manifest.result_json.clear();
  manifest.fabric_bytes = manifest.fabric_fingerprint = 0;
  return manifest;
}

void fork_trace(const fs::path& folder, Cycle cycle, const fs::path& fork) {
  std::error_code error;
  if (fs::exists(fork / hdf5::kManifestFileName, error)) return;
  const TraceManifest manifest = check_rewind(folder, cycle);
  std::vector<std::string> names{std::string(kNetworkFileName), std::string(hdf5::kStartFileName)};
  for (const TracePart& part : manifest.parts) names.push_back(part.file_name());
  fs::create_directory(fork, error);
  for (const std::string& name : names) {
    fs::create_hard_link(folder / name, fork / name, error);
    if (error && error != std::errc::file_exists) copy_to_new_file(folder / name, fork / name);
  }
  commit_manifest(fork, manifest);
}

TraceManifest rewind_trace(const fs::path& folder, Cycle cycle) {
  TraceManifest manifest = check_rewind(folder, cycle);
  commit_manifest(folder, manifest);
  for (const fs::path& path : leftovers(folder, manifest)) {
    if (::unlink(path.c_str()) != 0 && errno != ENOENT) throw_file_error(path, "remove");
  }
  sync_to_disk(folder);
  return manifest;
}

}  // namespace oscillon
