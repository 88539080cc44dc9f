#pragma once

#include <memory>

#include "experiment/plan/request.hpp"
#include "experiment/systems/catalogue.hpp"

// From the user's input to a placed network, on rank 0.

namespace oscillon {

struct LoadedInput {
  /// The file's name in messages.
  std::string name;
  Problem problem;
  std::vector<Addition> additions;
  /// The input as read, if `problem` is its encoding.
  std::optional<Problem> source;
  /// With the defaults and the file's own options filled in.
  ModelOptions options;
  /// There from the start for a compiled network, and otherwise once it is placed.
  std::unique_ptr<TileSource> tiles;
  /// Empty unless the tiles come from a file.
  std::string compiled_path;
  std::uint64_t fingerprint = 0;
};

enum class InputKind { kProblem, kNetworkFile };

/// The request's model options, with its fabric read.
ModelOptions options_of(const Request& request);

/// Reads a source or a compiled file.
LoadedInput read_input(const Request& request, InputKind kind, const StageProgress& progress);

/// Reads a compiled file, whose options are adopted.
LoadedInput read_compiled(const std::string& path, const ModelOptions& options, const GivenOptions& given,
                          const StageProgress& progress);

/// At least the size of the network, additions included.
NetworkSize network_size(const LoadedInput& input);

/// Wires the problem and cuts the network into tiles.
void place_input(LoadedInput& input, const StageProgress& progress);

/// Writes the compiled network there, or copies it, and sets the fingerprint.
void store_network(LoadedInput& input, const std::filesystem::path& path, const StageProgress& progress);

}  // namespace oscillon
