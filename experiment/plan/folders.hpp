#pragma once

#include <list>
#include <optional>

#include "experiment/plan/trace_plan.hpp"
#include "experiment/supervisor.hpp"
#include "io/checkpoint/run_state.hpp"
#include "io/files.hpp"
#include "io/write_lock.hpp"

namespace oscillon {

/// Where a run will write, as rank 0 has checked it.
struct Folders {
  std::optional<TracePlan> trace;
  /// Empty for no checkpoints.
  std::string checkpoint;
  Cycle checkpoint_every = 0;
  /// For a resumed run, its checkpoint's folder.
  std::string resumed_from;
  std::list<FolderLock> locks;

  [[nodiscard]] bool records() const { return trace && !trace->is_finished; }
  [[nodiscard]] bool has_new_checkpoint_folder() const {
    return !checkpoint.empty() && checkpoint != resumed_from;
  }

  /// Refuses options for a trace or checkpoints that there will not be.
  void require_owners(const HostOptions& host) const;
  /// Makes those that are new, and locks them.
  void claim();
  /// How a checkpoint in that folder is to find the trace.
  [[nodiscard]] TraceLink link_to_trace(const std::filesystem::path& from) const;
};

bool is_same_folder(const std::filesystem::path& one, const std::filesystem::path& other);
bool holds_files(const std::filesystem::path& folder);

/// For a checkpoint that was copied without its trace: the original, which still needs that.
std::optional<std::filesystem::path> find_original(const std::filesystem::path& checkpoint_folder,
                                                   const TraceLink& link, Cycle cycle);

/// The trace that a checkpoint goes with. If both were copied or moved, that is the one beside it now.
std::filesystem::path find_trace(const std::filesystem::path& checkpoint_folder, const TraceLink& link,
                                 const Supervisor& supervisor);

}  // namespace oscillon
