#include "experiment/plan/folders.hpp"

#include <fmt/format.h>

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

bool is_copy_of_another(const fs::path& checkpoint_folder, const TraceLink& link) {
  std::error_code ignored;
  if (link.home.empty() || !holds_checkpoint(link.home) ||
      fs::equivalent(link.home, checkpoint_folder, ignored))
    return false;
  const fs::path own = find_trace(checkpoint_folder, link, {});
  bool is_shared = false;
  // One that cannot be read has no claim.
  error_of([&] {
    const TraceLink original = read_checkpoint(link.home).trace;
    is_shared =
        !original.absolute_path.empty() && fs::equivalent(find_trace(link.home, original, {}), own, ignored);
  });
  return is_shared;
}

fs::path find_trace(const fs::path& checkpoint_folder, const TraceLink& link, const Supervisor& supervisor) {
  std::error_code ignored;
  fs::path beside = resolved(checkpoint_folder / link.relative_path);
  if (fs::is_directory(beside, ignored)) return beside;
  if (fs::is_directory(link.absolute_path, ignored)) {
    supervisor.warn(fmt::format("there is no trace at {}, so the one at its first place is taken: {}",
                                beside.string(), link.absolute_path));
    return link.absolute_path;
  }
  throw UserError(beside,
                  "the checkpoint's trace is missing; give its new place, or a new folder, with --trace");
}

}  // namespace oscillon
