#include "experiment/plan/load.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "experiment/plan/engine_limits.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/files.hpp"
#include "io/network/network_file.hpp"
#include "io/problems/read_problem.hpp"
#include "io/problems/table/read_network.hpp"
#include "model/placed_network.hpp"

namespace oscillon {
namespace {

void announce(const StageProgress& progress, std::string_view stage) {
  if (progress) progress(stage, -1);
}

void encode_for_system(LoadedInput& input) {
  const System& system = system_named(input.options.system);
  if (system.input == kind_of(input.problem)) return;
  input.source = std::move(input.problem);
  input.problem = system.encode_graph(std::get<Graph>(*input.source), input.options.colors, input.name);
}

/// A second reader would find it empty, and say only that.
void require_one_reader_of_standard_input(const Request& request) {
  const auto readers = std::ranges::count(request.model.added_files, "-", &AddedFile::path) +
                       std::ranges::count(std::array{request.input, request.model.init}, "-");
  if (readers > 1)
    throw UserError("standard input can be read only once, so only one of FILE, --init and --add may be -");
}

std::vector<Addition> read_additions(const LoadedInput& input, ReadOptions reading, Numbering numbering) {
  const std::vector<AddedFile>& files = input.options.added_files;
  if (files.size() > kMaxAdditions)
    throw UserError(fmt::format("--add may be given {} times at most", kMaxAdditions));
  reading.joins = numbering;
  std::vector<Addition> additions;
  for (const auto& [cycle, path] : files) {
    if (is_hdf5_file(path)) throw UserError(path, "--add takes a source file, not a compiled one");
    additions.push_back({cycle, read_problem(path, reading)});
    if (const ProblemKind kind = kind_of(additions.back().constraints); kind != kind_of(input.problem)) {
      throw UserError(path, fmt::format("this is {}, which cannot be added to {}", describe(kind),
                                        describe(kind_of(input.problem))));
    }
  }
  return arrange_additions(input.problem, std::move(additions));
}

}  // namespace

ModelOptions options_of(const Request& request) {
  ModelOptions options = request.model;
  options.fabric = read_fabric(request.fabric, request.fabric_params);
  if (!options.system.empty()) system_named(options.system);
  return options;
}

LoadedInput read_input(const Request& request, InputKind kind, const StageProgress& progress) {
  require_one_reader_of_standard_input(request);
  if (is_hdf5_file(request.input)) {
    LoadedInput input = read_compiled(request.input, options_of(request), request.given, progress);
    const bool is_table = kind_of(input.problem) == ProblemKind::kTable;
    if (is_table != (kind == InputKind::kNetworkFile)) {
      throw UserError(input.name, "this was compiled from " + describe(kind_of(input.problem)) +
                                      "; use `oscillon " + (is_table ? "run`" : "solve`"));
    }
    return input;
  }
  LoadedInput input;
  input.name = request.input == "-" ? "standard input" : request.input;
  input.options = options_of(request);
  ReadOptions reading{request.drop_self_loops, progress};
  Numbering numbering;
  if (kind == InputKind::kNetworkFile) {
    input.problem = read_network(request.input);
  } else {
    if (!input.options.system.empty())
      reading.longest_clause = system_named(input.options.system).longest_clause;
    input.problem = read_problem(request.input, reading, numbering);
  }
  const System& system = choose_system(kind_of(input.problem), input.options, input.name);
  if (defaults_to_ideal_fabric(system) && !request.given.contains("fabric"))
    input.options.fabric = read_fabric("ideal", {});
  require_sound_delivery(system, input.problem, input.options);
  input.additions = read_additions(input, reading, numbering);
  encode_for_system(input);
  return input;
}

LoadedInput read_compiled(const std::string& path, const ModelOptions& options, const GivenOptions& given,
                          const StageProgress& progress) {
  announce(progress, "reading");
  auto file = std::make_unique<NetworkFile>(path);
  LoadedInput input;
  input.name = path;
  input.compiled_path = path;
  input.fingerprint = file->fingerprint();
  input.options = adopt_options(options, given, file->options_json(), path);
  const System& system = choose_system(file->problem_kind(), input.options, path);
  input.problem = file->problem();
  input.additions = file->additions();
  require_sound_delivery(system, input.problem, input.options);
  encode_for_system(input);
  input.tiles = std::move(file);
  return input;
}

NetworkSize network_size(const LoadedInput& input) {
  const System& system = system_named(input.options.system);
  if (input.additions.empty()) return system.size(input.problem, input.options);
  return system.size(joined(input.problem, input.additions), input.options);
}

void place_input(LoadedInput& input, const StageProgress& progress) {
  const ModelOptions& options = input.options;
  announce(progress, "wiring");
  const System& system = system_named(options.system);
  Network network = input.additions.empty() ? system.wire(input.problem, options)
                                            : system.wire_growing(input.problem, input.additions);
  const Placement placement = place(network, options.fabric, options.tile_size, options.placement, progress);
  announce(progress, "cutting into tiles");
  input.tiles = std::make_unique<PlacedNetwork>(std::move(network), placement);
}

void store_network(LoadedInput& input, const std::filesystem::path& path, const StageProgress& progress) {
  if (input.compiled_path.empty()) {
    const Problem& as_read = input.source ? *input.source : input.problem;
    input.fingerprint = write_network_file(path, as_read, *input.tiles, layout_to_json(input.options),
                                           progress, input.additions);
  } else {
    announce(progress, "copying the network");
    copy_to_new_file(input.compiled_path, path);
  }
}

}  // namespace oscillon
