#include "io/network/placement_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <unordered_map>

#include "io/text/byte_sink.hpp"
#include "io/text/scanner.hpp"
#include "model/reporting/error.hpp"
#include "router/topology/faults.hpp"
#include "router/topology/tiers.hpp"

namespace oscillon {
namespace {

/// A tile that a file names.
struct NamedTile {
  std::uint64_t first_line;
  NodeId nodes = 0;
};

TileId take_tile(Scanner& in, std::size_t node, TileId tiles) {
  const std::int64_t tile = in.take_integer("a tile's number");
  if (in.find_word_in_line()) in.fail_expecting("one tile on each line, and nothing after it");
  if (tile < 0 || tile >= tiles)
    in.fail(fmt::format("there is no tile {} for node {}: tiles run from 0 to {}", tile, node, tiles - 1));
  return static_cast<TileId>(tile);
}

}  // namespace

std::vector<TileId> read_placement(const std::string& path, const FabricSpec& fabric,
                                   const PlacementTerms& terms) {
  Scanner in(path);
  // As a spreadsheet may save one column.
  in.treat_as_spaces(",;\"");
  std::vector<TileId> tile_of;
  std::unordered_map<TileId, NamedTile> named;
  while (in.find_word()) {
    const TileId tile = take_tile(in, tile_of.size(), terms.tiles);
    if (tile_of.size() == terms.nodes)
      in.fail(fmt::format("the network has only {} nodes, but this line places one more", terms.nodes));
    NamedTile& entry = named.try_emplace(tile, NamedTile{in.line()}).first->second;
    if (++entry.nodes > terms.tile_size.value_or(terms.nodes)) {
      in.fail(fmt::format("node {} overfills tile {}, since --tile-size is {}", tile_of.size(), tile,
                          entry.nodes - 1));
    }
    tile_of.push_back(tile);
  }
  if (tile_of.size() != terms.nodes) {
    throw UserError(in.name(), fmt::format("places {} nodes, but the network has {}: it is cut short, or "
                                           "belongs to another problem or system",
                                           tile_of.size(), terms.nodes));
  }
  if (tile_of.empty()) return tile_of;
  const TileId tiles = terms.takes_all_tiles ? terms.tiles : std::ranges::max(tile_of) + 1;
  const std::vector<bool> is_dead = find_dead_tiles(fabric.faults, tiles_for_all(fabric, tiles));
  const auto dead = std::ranges::find_if(tile_of, [&](TileId tile) { return is_dead[tile]; });
  if (dead == tile_of.end()) return tile_of;
  throw UserError(in.name(), named.at(*dead).first_line,
                  fmt::format("node {} is on tile {}, which is dead", dead - tile_of.begin(), *dead));
}

std::vector<TileId> tiles_of_nodes(const TileSource& network) {
  std::vector<TileId> tile_of(network.shape().nodes);
  for (TileId tile = 0; tile < network.shape().tile_count(); ++tile) {
    for (const NodeId node : network.nodes_of(tile)) tile_of[node] = tile;
  }
  return tile_of;
}

void write_placement(const std::vector<TileId>& tile_of, const std::string& path) {
  constexpr std::size_t kBytesAtOnce = std::size_t{1} << 16;
  write_bytes(path, [&](const ByteSink& sink) {
    std::string lines;
    for (const TileId tile : tile_of) {
      fmt::format_to(std::back_inserter(lines), "{}\n", tile);
      if (lines.size() < kBytesAtOnce) continue;
      sink(lines);
      lines.clear();
    }
    sink(lines);
  });
}

}  // namespace oscillon
