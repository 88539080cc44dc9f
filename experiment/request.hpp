#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "io/trace/trace_manifest.hpp"
#include "model/oscillator.hpp"
#include "partition/tiling.hpp"
#include "problems/problem.hpp"
#include "router/topology/fabric_spec.hpp"

// What the options are read into, with their defaults. options/option_table.cpp has a row for each.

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
  /// What --problem, --format and --header say, if given. No file keeps them, since it has the problem
  /// itself.
  std::string posed;
  std::string format;
  std::string header;
  ProblemOptions problem;
  FabricSpec fabric;
  std::uint32_t tile_size = 2048;
  /// In place of the tile size. A fabric's own number, or a placement file's, comes to stand here too.
  std::optional<TileId> tiles;
  PlacementMethod placement = PlacementMethod::kPartition;
  /// In place of the method, unless it is empty.
  std::string placement_file;
  std::vector<AddedFile> added_files;
  /// The file of --fixed, or empty.
  std::string fixed;

  std::uint64_t seed = 1;
  std::optional<Cycle> cycles;
  std::optional<double> target;
  bool keep_going = false;
  OscillatorOptions oscillators;
  /// Where its frequencies are to be read from, or were; or empty.
  std::string frequencies_file;
  /// In cycles.
  double delay = 0;
  double loss = 0;
  std::map<std::string, double> params;
  /// The parameters whose values are words.
  std::map<std::string, std::string> choices;
  std::string init;
  std::optional<Cycle> link_interval;
  /// A hash of the events that have come from outside, or 0. It tells a checkpoint whether a trace is its
  /// own.
  std::uint64_t injections = 0;

  /// A placement file that is not read yet may need no more than one tile.
  [[nodiscard]] Tiling tiling() const {
    return {tile_size, placement_file.empty() ? tiles : tiles.value_or(1)};
  }
  /// All that the fabric has for so many nodes, the empty ones too. Refuses a network that does not fit.
  [[nodiscard]] TileId tiles_for(std::uint64_t nodes) const { return tiling().fabric_tiles(fabric, nodes); }
  /// No more than so many hold a node.
  [[nodiscard]] TileId tiles_in_use(std::uint64_t nodes) const { return tiling().most_in_use(fabric, nodes); }
  /// Where model time ends.
  [[nodiscard]] Cycle last_cycle() const { return kEndOfTime / oscillators.cycle; }
};

enum class EngineKind { kVirtual, kReference, kRealtime };

inline const std::map<std::string, EngineKind> kEngineNames{{"virtual", EngineKind::kVirtual},
                                                            {"reference", EngineKind::kReference},
                                                            {"realtime", EngineKind::kRealtime}};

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
  std::optional<Cycle> phases;

  [[nodiscard]] bool says_what_to_record() const { return level || nodes || from || to || phases; }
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

/// The names of the options that the user gave, as in "tile-size".
using GivenOptions = std::set<std::string>;

struct Numbering;
struct ReadOptions;

/// Gives a problem from memory, as read_problem() does from a file.
using HeldProblem = std::function<Problem(const ReadOptions&, Numbering&)>;

/// What the user asked for. Every rank has the same.
struct Request {
  /// A problem, a network file, a compiled network or a checkpoint folder, by command.
  std::string input;
  /// The fabric is read on rank 0, into ModelOptions::fabric. Empty for a file's own, or else the tree.
  std::string fabric;
  std::vector<std::string> fabric_params;
  ModelOptions model;
  HostOptions host;
  GivenOptions given;
  /// By name: what stands in for the input's file, or an added one.
  std::map<std::string, HeldProblem> held_problems;
  /// Whether a program steps the run. It then says how far, and a resumed one writes only the checkpoints
  /// that are asked for anew.
  bool is_steered = false;
};

}  // namespace oscillon
