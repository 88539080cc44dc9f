#include "experiment/plan/folders.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <set>

#include "actors/transport/collectives.hpp"
#include "io/checkpoint/checkpoint.hpp"
#include "io/trace/trace_layout.hpp"

namespace oscillon {
namespace fs = std::filesystem;
namespace {

fs::path resolved(const fs::path& path) {
  std::error_code ignored;
  return (fs::weakly_canonical(fs::absolute(path, ignored), ignored) / "").parent_path();
}

/// Whether a run has begun to use this as its checkpoint folder. A trace has a network too, but also a start.
bool awaits_first_checkpoint(const fs::path& folder) {
  std::error_code ignored;
  return fs::exists(folder / kNetworkFileName, ignored) &&
         !fs::exists(folder / hdf5::kStartFileName, ignored);
}

/// Of its inode, which a copy cannot keep and a move of its folder does not touch.
std::optional<std::pair<std::int64_t, std::int64_t>> last_change(const fs::path& file) {
  struct stat status {};
  if (::stat(file.c_str(), &status) != 0) return std::nullopt;
  return std::pair(status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

/// Whether the folder has a checkpoint of this cycle or a later one that goes with this trace.
bool needs_trace(const fs::path& folder, const fs::path& trace, Cycle cycle) {
  bool needs = false;
  // One that cannot be read has no claim.
  error_of([&] {
    if (folder.empty() || !holds_checkpoint(folder)) return;
    const Checkpoint other = read_checkpoint(folder);
    needs = other.state.cycle >= cycle && !other.trace.absolute_path.empty() &&
            is_same_folder(find_trace(folder, other.trace, {}), trace);
  });
  return needs;
}

}  // namespace

void Folders::require_owners(const HostOptions& host) const {
  if (!trace && host.trace.says_what_to_record()) throw UserError("the --record options need --trace DIR");
  if (checkpoint.empty() && host.checkpoint_every)
    throw UserError("--checkpoint-every needs --checkpoint DIR");
}

void Folders::claim() {
  std::map<fs::path, std::pair<fs::path, std::string>> new_folders;
  if (trace && !checkpoint.empty() && is_same_folder(trace->folder, checkpoint)) {
    throw UserError(checkpoint, "the trace and the checkpoints each need a folder of their own");
  }
  if (trace && trace->is_new) new_folders[resolved(trace->folder)] = {trace->folder, "trace"};
  if (has_new_checkpoint_folder()) {
    if (holds_checkpoint(checkpoint)) {
      throw UserError(checkpoint,
                      "already holds a checkpoint, which is not overwritten; go on from "
                      "it with `oscillon resume`, or choose another folder");
    }
    if (awaits_first_checkpoint(checkpoint)) {
      throw UserError(checkpoint,
                      "a run has used this folder but wrote no checkpoint, so there is nothing to resume; "
                      "once that run has ended, remove this folder and its trace, or choose other folders");
    }
    new_folders[resolved(checkpoint)] = {checkpoint, "checkpoint"};
  }
  // In sorted order, so that either may lie inside the other.
  for (const auto& [full_path, folder] : new_folders) create_empty_folder(folder.first, folder.second);
  for (const auto& [full_path, folder] : new_folders) locks.emplace_back(folder.first);
}

TraceLink Folders::link_to_trace(const fs::path& from) const {
  if (!trace) return {};
  const fs::path place = resolved(trace->folder);
  return {place.lexically_relative(resolved(from)), place, resolved(from)};
}

bool is_same_folder(const fs::path& one, const fs::path& other) {
  return resolved(one) == resolved(other);
}

bool holds_files(const fs::path& folder) {
  std::error_code ignored;
  return fs::is_directory(folder, ignored) && !paths_in(folder).empty();
}

std::optional<fs::path> find_original(const fs::path& checkpoint_folder, const TraceLink& link, Cycle cycle) {
  std::error_code ignored;
  if (fs::equivalent(link.home, checkpoint_folder, ignored)) return std::nullopt;
  const fs::path trace = find_trace(checkpoint_folder, link, {});
  if (needs_trace(link.home, trace, cycle)) return link.home;
  // It has been moved, or has format 1. Then the older network marks the original, which is mostly near.
  const auto own_age = last_change(checkpoint_folder / kNetworkFileName);
  for (const fs::path& near :
       std::set{resolved(checkpoint_folder).parent_path(), trace.parent_path(), trace}) {
    for (const fs::directory_entry& other : fs::directory_iterator(near, ignored)) {
      const auto age = last_change(other.path() / kNetworkFileName);
      if (age && age < own_age && needs_trace(other.path(), trace, cycle)) return other.path();
    }
  }
  return std::nullopt;
}

fs::path find_trace(const fs::path& checkpoint_folder, const TraceLink& link, const Supervisor& supervisor) {
  std::error_code ignored;
  fs::path beside = resolved(checkpoint_folder / link.relative_path);
  if (fs::exists(beside / hdf5::kManifestFileName, ignored)) return beside;
  if (fs::exists(link.absolute_path / fs::path(hdf5::kManifestFileName), ignored) &&
      !is_same_folder(beside, link.absolute_path)) {
    supervisor.warn(fmt::format("there is no trace at {}, so the one at its first place is taken: {}",
                                beside.string(), link.absolute_path));
    return link.absolute_path;
  }
  // Opening it will say what it lacks.
  if (fs::is_directory(beside, ignored)) return beside;
  throw UserError(beside,
                  "the checkpoint's trace is missing; give its new place, or a new folder, with --trace");
}

}  // namespace oscillon
