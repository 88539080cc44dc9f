#pragma once

#include <filesystem>
#include <functional>
#include <memory>

#include "experiment/supervisor.hpp"
#include "experiment/systems/task.hpp"
#include "io/network/network_file.hpp"

// From the user's files to a task, on rank 0.

namespace oscillon {

struct LoadedInput {
  Task task;
  /// There from the start for a compiled network, and otherwise once it is placed.
  std::unique_ptr<TileSource> tiles;
  /// Empty unless the tiles come from a file.
  std::string compiled_path;
  std::uint64_t fingerprint = 0;
};

enum class InputKind { kProblem, kNetworkFile, kEither };

/// Where it may be either, its name tells.
bool is_network_file(const std::string& path, InputKind kind);

/// Reads a source or a compiled file.
LoadedInput read_input(const Request& request, InputKind kind, const Supervisor& supervisor);

/// Reads a compiled file, for a run with the options that `options_for` makes of it.
LoadedInput read_compiled(const std::string& path, const Request& request, const StageProgress& progress,
                          const std::function<ModelOptions(const NetworkFile&)>& options_for);

/// What a compiled network was made for. The options must be its own. Its constraints stay in the
/// file if they can.
Task task_in(const NetworkFile& file, const ModelOptions& options, const std::string& name);

/// Where a new run starts, with what --init gives.
Standing read_start(const Task& task);

/// Writes the compiled network there, or copies it, and sets the fingerprint.
void store_network(LoadedInput& input, const std::filesystem::path& path, const StageProgress& progress);

}  // namespace oscillon
