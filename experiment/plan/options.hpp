#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/trace/trace_manifest.hpp"
#include "model/oscillator.hpp"
#include "partition/place.hpp"
#include "router/topology/fabric_spec.hpp"

namespace oscillon {

/// One --add.
struct AddedFile {
  Cycle cycle;
  std::string path;
};

/// The options that are part of the result. docs/commands.md explains each.
struct ModelOptions {
  /// Empty for the input's default.
  std::string system;
  /// 0 unless the input is a graph.
  std::uint32_t colors = 0;
  FabricSpec fabric;
  std::uint32_t tile_size = 2048;
  PlacementMethod placement = PlacementMethod::kPartition;
  std::vector<AddedFile> added_files;

  std::uint64_t seed = 1;
  std::optional<Cycle> cycles;
  bool keep_going = false;
  OscillatorOptions oscillators;
  /// In cycles.
  double delay = 0;
  double loss = 0;
  std::map<std::string, double> params;
  /// The parameters whose values are words.
  std::map<std::string, std::string> choices;
  std::string init;
};

/// The names of the model options that the user gave, as in to_json().
using GivenOptions = std::set<std::string>;

std::string to_json(const ModelOptions& options);
/// Only those that a compiled network fixes.
std::string layout_to_json(const ModelOptions& options);

/// The options with those of a file in their place. One that was given and differs is refused, except
/// `cycles`, which wins. `file` names the file in messages.
ModelOptions adopt_options(const ModelOptions& options, const GivenOptions& given, const std::string& json,
                           const std::string& file);

enum class EngineKind { kVirtual, kReference, kRealtime };

inline const std::map<std::string, EngineKind> kEngineNames{{"virtual", EngineKind::kVirtual},
                                                            {"reference", EngineKind::kReference},
                                                            {"realtime", EngineKind::kRealtime}};
inline const std::map<std::string, TickMode> kTickNames{{"periodic", TickMode::kPeriodic},
                                                        {"poisson", TickMode::kPoisson}};
inline const std::map<std::string, PlacementMethod> kPlacementNames{
    {"partition", PlacementMethod::kPartition},
    {"quick", PlacementMethod::kQuick},
    {"linear", PlacementMethod::kLinear},
    {"random", PlacementMethod::kRandom}};

template <class T>
std::string name_in(const std::map<std::string, T>& names, T value) {
  for (const auto& [name, named] : names) {
    if (named == value) return name;
  }
  return {};
}

struct TraceOptions {
  /// Empty for no trace.
  std::string folder;
  std::optional<TraceLevel> level;
  std::optional<std::string> nodes;
  std::optional<Cycle> from;
  std::optional<Cycle> to;
};

/// The options that never change a result, except on the realtime engine.
struct HostOptions {
  EngineKind engine = EngineKind::kVirtual;
  /// On each rank; 0 for as many as pay off.
  std::uint32_t threads = 0;
  /// The wall time of a cycle on the realtime engine; chosen for the network if left out.
  std::optional<double> period_ms;
  /// Seconds from the start of the process.
  std::optional<double> time_limit;
  TraceOptions trace;
  /// Empty for no checkpoints.
  std::string checkpoint;
  std::optional<Cycle> checkpoint_every;
};

}  // namespace oscillon
