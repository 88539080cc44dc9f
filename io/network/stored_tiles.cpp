#include "io/network/stored_tiles.hpp"

#include <algorithm>
#include <functional>
#include <list>
#include <mutex>
#include <stdexcept>

#include "io/hdf5/name_columns.hpp"

namespace oscillon {
namespace {

using hdf5::ColumnReader;
using std::uint32_t;
using std::uint64_t;

constexpr std::string_view kStage = "writing the network";

NetworkShape read_shape(const hdf5::FileReader& file) {
  NetworkShape shape;
  shape.nodes = static_cast<NodeId>(file.integer("nodes", 0, kMaxNodes));
  shape.variables = static_cast<NodeId>(file.integer("variables", 0, shape.nodes));
  shape.lists = static_cast<ListId>(file.integer("lists", 0, std::numeric_limits<ListId>::max()));
  const std::int64_t connections = file.integer("connections");
  shape.connections = connections;
  shape.cut_connections = file.integer("cut_connections", 0, connections);
  const auto nodes = file.read<uint64_t>("tiles/nodes");
  const auto outlets = file.read<uint64_t>("tiles/outlets", nodes.size());
  const auto inlets = file.read<uint64_t>("tiles/inlets", nodes.size());
  const auto starting = file.read<uint64_t>("tiles/connections", nodes.size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    shape.tiles.push_back({nodes[i], outlets[i], inlets[i], starting[i]});
  }
  return shape;
}

/// The row at which a tile starts in each table.
struct TileStart {
  uint64_t node = 0;
  uint64_t setting = 0;
  uint64_t outlet = 0;
  uint64_t inlet = 0;
};

/// One for each tile, and one for the end.
std::vector<TileStart> read_starts(const hdf5::FileReader& file, const NetworkShape& shape) {
  const auto settings = file.read<uint64_t>("tiles/settings", shape.tiles.size());
  std::vector<TileStart> starts(1);
  for (TileId id = 0; id < shape.tile_count(); ++id) {
    const TileSize& size = shape.tiles[id];
    file.require(std::max({size.nodes, settings[id], size.outlets, size.inlets}) <=
                     std::numeric_limits<uint32_t>::max(),
                 "a tile's size is out of range");
    const TileStart last = starts.back();
    starts.push_back({last.node + size.nodes, last.setting + settings[id], last.outlet + size.outlets,
                      last.inlet + size.inlets});
  }
  file.require(starts.back().node == shape.nodes, "the tiles do not add up to the network");
  return starts;
}

/// Each keeps its latest chunk, so threads that read different tiles have their own.
struct TileColumns {
  TileColumns(const hdf5::FileReader& file, const TileStart& end)
      : ids(file, "nodes/id", end.node),
        rules(file, "nodes/rule", end.node),
        setting_counts(file, "nodes/settings", end.node),
        outlet_counts(file, "nodes/outlets", end.node),
        settings(file, "settings/word", end.setting),
        outlets(file, "outlets/list", end.outlet),
        inlet_lists(file, "inlets/list", end.inlet),
        inlet_indexes(file, "inlets/index", end.inlet),
        inlet_ports(file, "inlets/port", end.inlet) {}

  ColumnReader<NodeId> ids;
  ColumnReader<RuleIndex> rules;
  ColumnReader<uint32_t> setting_counts;
  ColumnReader<uint32_t> outlet_counts;
  ColumnReader<Word> settings;
  ColumnReader<ListId> outlets;
  ColumnReader<ListId> inlet_lists;
  ColumnReader<uint32_t> inlet_indexes;
  ColumnReader<Port> inlet_ports;
  TileId next_tile = 0;
};

}  // namespace

void write_shape(hdf5::FileWriter& file, const NetworkShape& shape) {
  file.set_integer("nodes", shape.nodes);
  file.set_integer("variables", shape.variables);
  file.set_integer("lists", shape.lists);
  file.set_integer("connections", static_cast<std::int64_t>(shape.connections));
  file.set_integer("cut_connections", static_cast<std::int64_t>(shape.cut_connections));
  file.write<uint64_t>("tiles/nodes", "count", shape.tiles, &TileSize::nodes);
  file.write<uint64_t>("tiles/outlets", "count", shape.tiles, &TileSize::outlets);
  file.write<uint64_t>("tiles/inlets", "count", shape.tiles, &TileSize::inlets);
  file.write<uint64_t>("tiles/connections", "count", shape.tiles, &TileSize::connections);
}

void write_tiles(hdf5::FileWriter& file, const TileSource& source, const StageProgress& progress) {
  auto& settings_of_tile = file.column<uint64_t>("tiles/settings", "count");
  auto& ids = file.column<NodeId>("nodes/id", "node id");
  auto& rules = file.column<RuleIndex>("nodes/rule", "rule from 0");
  auto& setting_counts = file.column<uint32_t>("nodes/settings", "count");
  auto& outlet_counts = file.column<uint32_t>("nodes/outlets", "count");
  auto& settings = file.column<Word>("settings/word", "word");
  auto& outlets = file.column<ListId>("outlets/list", "list id");
  auto& inlet_lists = file.column<ListId>("inlets/list", "list id");
  auto& inlet_indexes = file.column<uint32_t>("inlets/index", "position in tile");
  auto& inlet_ports = file.column<Port>("inlets/port", "port");

  const NetworkShape& shape = source.shape();
  for (TileId id = 0; id < shape.tile_count(); ++id) {
    if (progress) progress(kStage, static_cast<double>(id) / shape.tile_count());
    const Tile tile = source.tile(id);
    const TileSize& size = shape.tiles[id];
    if (tile.nodes.size() != size.nodes || tile.outlets.items.size() != size.outlets ||
        tile.inlets.size() != size.inlets) {
      throw std::logic_error("a tile does not match the network's shape");
    }
    settings_of_tile.push(tile.settings.items.size());
    ids.append(tile.nodes);
    rules.append(tile.rules);
    hdf5::append_jagged(tile.settings, setting_counts, settings);
    hdf5::append_jagged(tile.outlets, outlet_counts, outlets);
    for (const Inlet inlet : tile.inlets) {
      inlet_lists.push(inlet.list);
      inlet_indexes.push(inlet.index);
      inlet_ports.push(inlet.port);
    }
  }
  if (progress) progress(kStage, 1);
}

struct StoredTiles::Reader {
  explicit Reader(const hdf5::FileReader& open_file) : file(open_file) {
    idle_columns.emplace_back(file, starts.back());
  }

  /// Calls read(columns), with those that last read the tile before, if no other thread has them.
  auto with_columns(TileId tile, const auto& read) {
    std::list<TileColumns> own;
    {
      const std::scoped_lock lock(reading);
      auto nearest = std::ranges::find(idle_columns, tile, &TileColumns::next_tile);
      if (nearest == idle_columns.end()) nearest = idle_columns.begin();
      if (nearest != idle_columns.end()) own.splice(own.end(), idle_columns, nearest);
    }
    if (own.empty()) own.emplace_back(file, starts.back());
    own.front().next_tile = tile + 1;
    auto result = read(own.front());
    const std::scoped_lock lock(reading);
    idle_columns.splice(idle_columns.end(), own);
    return result;
  }

  std::vector<NodeId> read_nodes(TileColumns& columns, TileId id) const;
  Tile read_tile(TileColumns& columns, TileId id) const;

  const hdf5::FileReader& file;
  NetworkShape shape = read_shape(file);
  std::vector<TileStart> starts = read_starts(file, shape);
  std::mutex reading;
  /// Making the first checks the columns' lengths.
  std::list<TileColumns> idle_columns;
};

StoredTiles::StoredTiles(const hdf5::FileReader& file) : reader_(std::make_unique<Reader>(file)) {}

StoredTiles::~StoredTiles() = default;

const NetworkShape& StoredTiles::shape() const {
  return reader_->shape;
}

std::vector<NodeId> StoredTiles::nodes_of(TileId id) const {
  return reader_->with_columns(id, [&](TileColumns& columns) { return reader_->read_nodes(columns, id); });
}

Tile StoredTiles::tile(TileId id) const {
  return reader_->with_columns(id, [&](TileColumns& columns) { return reader_->read_tile(columns, id); });
}

std::vector<NodeId> StoredTiles::Reader::read_nodes(TileColumns& columns, TileId id) const {
  const uint64_t count = shape.tiles.at(id).nodes;
  std::vector<NodeId> nodes = columns.ids.read(starts[id].node, count);
  file.require(std::ranges::adjacent_find(nodes, std::greater_equal()) == nodes.end() &&
                   (nodes.empty() || nodes.back() < shape.nodes),
               "a tile's nodes are out of order or range");
  return nodes;
}

Tile StoredTiles::Reader::read_tile(TileColumns& columns, TileId id) const {
  Tile tile;
  tile.nodes = read_nodes(columns, id);
  const TileStart& start = starts[id];
  const TileSize& size = shape.tiles[id];
  tile.rules = columns.rules.read(start.node, size.nodes);
  tile.settings =
      hdf5::join_jagged(file, columns.setting_counts.read(start.node, size.nodes),
                        columns.settings.read(start.setting, starts[id + 1].setting - start.setting));
  tile.outlets = hdf5::join_jagged(file, columns.outlet_counts.read(start.node, size.nodes),
                                   columns.outlets.read(start.outlet, size.outlets));
  for (const ListId list : tile.outlets.items) file.require(list < shape.lists, "an outlet is out of range");

  // In pieces, since one tile may be the whole network.
  tile.inlets.reserve(size.inlets);
  while (tile.inlets.size() < size.inlets) {
    const uint64_t first = start.inlet + tile.inlets.size();
    const uint64_t count = std::min(hdf5::kChunkRows, size.inlets - tile.inlets.size());
    const auto lists = columns.inlet_lists.read(first, count);
    const auto indexes = columns.inlet_indexes.read(first, count);
    const auto ports = columns.inlet_ports.read(first, count);
    for (std::size_t i = 0; i < count; ++i) {
      file.require(lists[i] < shape.lists && indexes[i] < size.nodes && ports[i] <= kMaxPort,
                   "an inlet is out of range");
      tile.inlets.push_back({lists[i], indexes[i], ports[i]});
    }
  }
  const auto order = [](const Inlet& inlet) { return uint64_t{inlet.list} << 32 | inlet.index; };
  file.require(std::ranges::is_sorted(tile.inlets, {}, order), "a tile's inlets are out of order");
  return tile;
}

}  // namespace oscillon
