#include "experiment/plan/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "experiment/options/stored_options.hpp"
#include "experiment/systems/catalogue.hpp"
#include "experiment/systems/system.hpp"
#include "io/fabric/fabric_file.hpp"
#include "io/network/placement_file.hpp"
#include "io/text/byte_source.hpp"
#include "router/topology/floor.hpp"

namespace oscillon {
namespace {

void require_one_way_to_count_tiles(const GivenOptions& given) {
  if (given.contains("tiles") && given.contains("tile-size"))
    throw UserError("--tiles and --tile-size each decide the number of tiles; give only one of them");
}

/// A mistyped method would pass for a file's name.
void require_placement_file(const std::string& path) {
  if (path.empty() || names_an_input(path)) return;
  throw UserError("--placement " + path,
                  "must be one of partition|quick|linear|random, or a file, but there is none of that name");
}

FabricSpec fabric_in_place_of(const FabricSpec& stored, const Request& request) {
  return request.fabric.empty() ? with_params(stored, request.fabric_params)
                                : read_fabric(request.fabric, request.fabric_params);
}

void take_own_tiles(ModelOptions& options, const GivenOptions& given) {
  const TileId own = options.fabric.topology == Topology::kIdeal ? 0 : own_tiles(options.fabric);
  if (own == 0 || given.contains("tile-size")) return;
  if (options.tiles.value_or(own) != own) {
    throw UserError(fmt::format("--tiles {}", *options.tiles),
                    fmt::format("this fabric has {} tiles of its own; leave the option out, or give "
                                "--tile-size to use fewer",
                                own));
  }
  options.tiles = own;
}

bool heeds_placement_file(const Task& task) {
  return !task.options.placement_file.empty() && task.options.fabric.topology != Topology::kIdeal &&
         dynamic_cast<const System*>(task.solver) != nullptr;
}

}  // namespace

ModelOptions options_of(const Request& request, const std::optional<FabricSpec>& usual) {
  require_one_way_to_count_tiles(request.given);
  ModelOptions options = request.model;
  options.fabric = usual
                       ? fabric_in_place_of(*usual, request)
                       : read_fabric(request.fabric.empty() ? "tree" : request.fabric, request.fabric_params);
  if (!options.system.empty()) solver_named(options.system);
  take_own_tiles(options, request.given);
  require_placement_file(options.placement_file);
  return options;
}

ModelOptions options_with_stored(const Request& request, const std::string& json, const std::string& file,
                                 OptionGroup last) {
  require_one_way_to_count_tiles(request.given);
  if (!request.model.system.empty()) solver_named(request.model.system);
  GivenOptions given = request.given;
  given.erase("fabric");
  ModelOptions options = adopt_options(request.model, given, json, file, last);
  if (given.contains("tile-size") && options.tiles && options.placement_file.empty()) {
    throw UserError(file, fmt::format("--tile-size contradicts this file, which was made for {} tiles; leave "
                                      "the option out",
                                      *options.tiles));
  }
  const FabricSpec stored = options.fabric;
  options.fabric = fabric_in_place_of(stored, request);
  if (!request.given.contains("fabric")) return options;
  const char* option = request.fabric.empty() ? "--fabric-param" : "--fabric";
  if (last == OptionGroup::kLayout && !options.fabric.places_like(stored)) {
    throw UserError(file, fmt::format("{} contradicts this file, whose nodes were placed for a fabric of "
                                      "another shape; compile the source again for this one",
                                      option));
  }
  if (last != OptionGroup::kLayout && format_fabric(options.fabric) != format_fabric(stored)) {
    throw UserError(
        file,
        fmt::format("{} contradicts this file, which was made with another fabric; leave the option out",
                    option));
  }
  return options;
}

ModelOptions options_to_replay(const Request& request, ModelOptions recorded) {
  GivenOptions given = request.given;
  require_one_way_to_count_tiles(given);
  // Only --tile-size leaves some of a machine's own tiles out.
  const bool went_by_tile_size = !recorded.tiles && own_tiles(recorded.fabric) > 0;
  ModelOptions options = std::move(recorded);
  options.fabric = fabric_in_place_of(options.fabric, request);
  if (given.contains("link-interval")) options.link_interval = request.model.link_interval;
  if (!asks_for_placing(request)) return options;
  // A recorded placement file suits only its own tiles, and may be gone.
  options.placement_file = request.model.placement_file;
  require_placement_file(options.placement_file);
  if (given.contains("placement")) options.placement = request.model.placement;
  if (given.contains("tile-size")) options.tile_size = request.model.tile_size;
  if (given.contains("tiles") || given.contains("tile-size") || !options.placement_file.empty() ||
      own_tiles(options.fabric) > 0)
    options.tiles = request.model.tiles;
  if (went_by_tile_size && !given.contains("tiles")) given.insert("tile-size");
  take_own_tiles(options, given);
  return options;
}

bool asks_for_placing(const Request& request) {
  const GivenOptions& given = request.given;
  return given.contains("placement") || given.contains("tiles") || given.contains("tile-size");
}

void take_placement_file(const Request& request, Task& task) {
  if (!heeds_placement_file(task)) return;
  ModelOptions& options = task.options;
  if (const TileId own = own_tiles(options.fabric); own > 0) options.tiles = own;
  PlacementTerms terms{static_cast<NodeId>(task.size().nodes), options.tiles.value_or(kMostTilesToPlaceOn)};
  if (request.given.contains("tile-size")) terms.tile_size = options.tile_size;
  terms.takes_all_tiles = options.tiles.has_value();
  std::vector<TileId> tile_of = read_placement(options.placement_file, options.fabric, terms);
  if (!options.tiles) options.tiles = tile_of.empty() ? 1 : std::ranges::max(tile_of) + 1;
  task.given_tiles = std::make_shared<const std::vector<TileId>>(std::move(tile_of));
  task.system().check_task(task);
}

void require_same_placement(const Request& request, const Task& task, const TileSource& stored) {
  const std::string& path = request.model.placement_file;
  std::error_code ignored;
  if (!heeds_placement_file(task) || !std::filesystem::is_regular_file(path, ignored)) return;
  const PlacementTerms terms{stored.shape().nodes, std::max<TileId>(stored.shape().tile_count(), 1),
                             std::nullopt, true};
  if (read_placement(path, task.options.fabric, terms) == tiles_of_nodes(stored)) return;
  refuse_edited_file(task, "--placement", path);
}

void refuse_edited_file(const Task& task, std::string_view option, const std::string& path) {
  throw UserError(task.name, fmt::format("{} {} has changed since this file was made; leave the "
                                         "option out, or start again from the source",
                                         option, path));
}

}  // namespace oscillon
