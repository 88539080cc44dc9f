#include "experiment/plan/given_frequencies.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "experiment/plan/layout.hpp"

namespace oscillon {
namespace {

/// Beyond this factor from one tick a cycle, the numbers may well be in another unit.
constexpr double kMostLikelyFactor = 10;

FrequencyList read_for(const ModelOptions& options) {
  return read_frequencies(options.frequencies_file, Oscillators(options.oscillators, options.seed));
}

std::uint64_t nodes_on_fullest_tile(const NetworkShape& shape) {
  std::uint64_t most = 1;
  for (const TileSize& tile : shape.tiles) most = std::max(most, tile.nodes);
  return most;
}

/// Zero while that is not known.
std::uint64_t nodes_on_fullest_tile(const LoadedInput& input, std::uint64_t nodes) {
  const ModelOptions& options = input.task.options;
  if (options.fabric.topology == Topology::kIdeal) return nodes;
  if (!options.tiles) return options.tile_size;
  return input.tiles ? nodes_on_fullest_tile(input.tiles->shape()) : 0;
}

}  // namespace

FrequencyList take_frequencies(const Request& request, Task& task, const Supervisor& supervisor) {
  if (task.options.frequencies_file.empty()) return {};
  FrequencyList list = read_for(task.options);
  OscillatorOptions& oscillators = task.options.oscillators;
  oscillators.frequencies = std::make_shared<const std::vector<double>>(std::exchange(list.values, {}));
  for (const std::string name : {"mismatch", "spread"}) {
    if (request.given.contains(name))
      supervisor.warn("--frequencies takes the place of the drawn ones, so --" + name + " does nothing");
  }
  if (const double mean = oscillators.mean_frequency();
      mean > kMostLikelyFactor || mean < 1 / kMostLikelyFactor) {
    supervisor.warn(
        fmt::format("{}: the nodes will tick {:.3g} times a cycle on average; if these are in "
                    "hertz, divide them by their mean, and give its period as --cycle-ns",
                    list.name, mean));
  }
  return list;
}

void require_fitting_frequencies(const FrequencyList& list, const LoadedInput& input) {
  const ModelOptions& options = input.task.options;
  if (!options.oscillators.frequencies) return;
  const std::uint64_t count = options.oscillators.frequencies->size();
  const std::uint64_t nodes = input.tiles ? input.tiles->shape().nodes : input.task.size().nodes;
  const std::uint64_t fullest = nodes_on_fullest_tile(input, nodes);
  const std::uint64_t places = std::max<std::uint64_t>(fullest, options.tile_size);
  if (fullest == 0 || count == nodes || count == fullest || count == places) return;
  std::string needed = fmt::format("one for each of its {} nodes", nodes);
  if (places != nodes) needed += fmt::format(", or for each of the {} places on a tile", places);
  if (fullest != nodes && fullest != places) needed += fmt::format(", or the {} that are in use", fullest);
  throw UserError(
      list.name, list.last_line,
      fmt::format("the file ends with frequency number {}, but the network needs {}", count, needed));
}

void drop_unused_frequencies(LoadedInput& input) {
  auto& given = input.task.options.oscillators.frequencies;
  const NetworkShape& shape = input.tiles->shape();
  if (!given || given->size() == shape.nodes) return;
  std::vector<double> used = *given;
  used.resize(nodes_on_fullest_tile(shape));
  given = std::make_shared<const std::vector<double>>(std::move(used));
}

void require_same_frequencies(const Request& request, const Task& task) {
  const std::string& path = request.model.frequencies_file;
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return;
  ModelOptions options = task.options;
  options.frequencies_file = path;
  const std::vector<double> given = read_for(options).values;
  const std::vector<double>& used = *task.options.oscillators.frequencies;
  if (std::ranges::mismatch(used, given).in1 != used.end()) refuse_edited_file(task, "--frequencies", path);
}

}  // namespace oscillon
