#include "io/network/network_file.hpp"

#include <algorithm>
#include <fstream>
#include <functional>
#include <list>
#include <mutex>
#include <stdexcept>

#include "io/hdf5/name_columns.hpp"
#include "io/network/outline_columns.hpp"
#include "io/problems/codec.hpp"
#include "problems/assignment_kind.hpp"

namespace oscillon {
namespace {

using hdf5::ColumnReader;
using std::uint32_t;
using std::uint64_t;

constexpr std::string_view kKind = "oscillon network";
constexpr std::size_t kConstraintsInAPiece = 4 * hdf5::kChunkRows;
constexpr std::string_view kStage = "writing the network";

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

std::string group_of_addition(std::size_t index) {
  return "addition_" + std::to_string(index);
}

void write_problem(hdf5::FileWriter& file, const Problem& problem, std::span<const Addition> additions) {
  const ProblemCodec& codec = codec_of(problem.kind());
  file.set_word("problem", problem.kind().facts().name);
  codec.write_columns(file, problem);
  if (additions.empty()) return;
  file.set_integer("additions", std::ssize(additions));
  auto& cycles = file.column<Cycle>("added/cycle", "cycle");
  for (std::size_t index = 0; index < additions.size(); ++index) {
    cycles.push(additions[index].cycle);
    codec.write_constraints(file, group_of_addition(index), additions[index].constraints);
  }
}

void write_fixed(hdf5::FileWriter& file, const FixedValues& fixed) {
  file.set_integer("fixed_variables", std::ssize(fixed.entries()));
  if (fixed.empty()) return;
  file.write<NodeId>("fixed/variable", "variable from 0", fixed.entries(), &FixedValues::Entry::variable);
  file.write<Value>("fixed/value", "value from 0", fixed.entries(), &FixedValues::Entry::value);
}

const ProblemCodec& codec_for(const hdf5::FileReader& file) {
  const auto found = std::ranges::find(all_codecs(), file.word("problem"),
                                       [](const ProblemCodec* codec) { return codec->kind().facts().name; });
  file.require(found != all_codecs().end(), "its kind of problem is unknown");
  return **found;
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

uint64_t write_network_file(const std::filesystem::path& path, const Problem& problem,
                            const TileSource& tiles, const std::string& options_json,
                            const StageProgress& progress, const NetworkExtras& extras) {
  hdf5::FileWriter file(path, kKind);
  file.write_text("options_json", options_json);
  write_shape(file, tiles.shape());
  write_problem(file, problem, extras.additions);
  const FixedValues none;
  write_fixed(file, extras.fixed != nullptr ? *extras.fixed : none);
  file.set_integer("first_number", extras.first_number);
  if (extras.labels) {
    file.set_integer("labelled_variables", std::ssize(*extras.labels));
    hdf5::write_names(file, "labels", *extras.labels);
  }
  file.set_remark("metis_version", extras.metis_version);
  if (extras.outline) write_outline(file, *extras.outline);
  write_tiles(file, tiles, progress);
  if (progress) progress(kStage, 1);
  return file.commit().fingerprint;
}

bool is_hdf5_file(const std::filesystem::path& path) {
  constexpr std::string_view kSignature = "\x89HDF\r\n\x1a\n";
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path, ignored)) return false;
  std::string start(kSignature.size(), '\0');
  std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  return start == kSignature;
}

struct NetworkFile::Content {
  explicit Content(const std::filesystem::path& path) : file(path, kKind) {
    idle_columns.emplace_back(file, starts.back());
  }

  hdf5::FileReader file;
  NetworkShape shape = read_shape(file);
  std::vector<TileStart> starts = read_starts(file, shape);
  std::string options_json = file.read_text("options_json");
  uint64_t fingerprint = file.fingerprint();
  const ProblemCodec& codec = codec_for(file);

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

  std::mutex reading;
  /// Making the first checks the columns' lengths.
  std::list<TileColumns> idle_columns;
};

NetworkFile::NetworkFile(const std::filesystem::path& path) : content_(std::make_shared<Content>(path)) {}

NetworkFile::~NetworkFile() = default;

const NetworkShape& NetworkFile::shape() const {
  return content_->shape;
}

const std::string& NetworkFile::options_json() const {
  return content_->options_json;
}

uint64_t NetworkFile::fingerprint() const {
  return content_->fingerprint;
}

const ProblemKind& NetworkFile::problem_kind() const {
  return content_->codec.kind();
}

Problem NetworkFile::problem() const {
  return content_->codec.read_columns(content_->file);
}

std::vector<Cycle> NetworkFile::addition_cycles() const {
  const hdf5::FileReader& file = content_->file;
  if (!file.has("additions")) return {};
  std::vector<Cycle> cycles = file.read<Cycle>("added/cycle", file.integer("additions", 1, kMaxAdditions));
  file.require(
      cycles.front() >= 0 && std::ranges::adjacent_find(cycles, std::greater_equal()) == cycles.end(),
      "the additions are out of order");
  return cycles;
}

std::vector<Addition> NetworkFile::additions() const {
  std::vector<Addition> additions;
  for (const Cycle cycle : addition_cycles())
    additions.push_back(
        {cycle, content_->codec.read_whole(content_->file, group_of_addition(additions.size()))});
  return additions;
}

FixedValues NetworkFile::fixed(const ProblemOptions& options) const {
  const hdf5::FileReader& file = content_->file;
  const std::int64_t count = file.has("fixed_variables") ? file.integer("fixed_variables", 0, kMaxNodes) : 0;
  if (count == 0) return {};
  const Problem problem = content_->codec.read_variables(file);
  const AssignmentKind& kind = AssignmentKind::of(problem);
  const auto variables = file.read<NodeId>("fixed/variable", count);
  const auto values = file.read<Value>("fixed/value", variables.size());
  file.require(std::ranges::adjacent_find(variables, std::greater_equal()) == variables.end() &&
                   variables.back() < kind.variables(problem) &&
                   std::ranges::max(values) < kind.domain(options),
               "its fixed variables are out of order or range");
  std::vector<FixedValues::Entry> entries(variables.size());
  for (std::size_t row = 0; row < entries.size(); ++row) entries[row] = {variables[row], values[row]};
  return FixedValues(std::move(entries));
}

std::uint32_t NetworkFile::first_number() const {
  const hdf5::FileReader& file = content_->file;
  return file.has("first_number") ? static_cast<std::uint32_t>(file.integer("first_number", 0, 1)) : 1;
}

Labels NetworkFile::labels() const {
  const hdf5::FileReader& file = content_->file;
  if (!file.has("labelled_variables")) return nullptr;
  std::vector<std::string> labels = hdf5::read_names(file, "labels");
  file.require(std::ssize(labels) == file.integer("labelled_variables"),
               "its labels do not match its variables");
  return std::make_shared<const std::vector<std::string>>(std::move(labels));
}

std::optional<Outline> NetworkFile::outline() const {
  return read_outline(content_->file);
}

Problem NetworkFile::variables_alone() const {
  Problem variables = content_->codec.read_variables(content_->file);
  content_->file.require(AssignmentKind::of(variables).variables(variables) == shape().variables,
                         "its problem and its network have different variables");
  return variables;
}

PieceSource NetworkFile::pieces() const {
  return [content = content_](std::size_t stage, Share share) -> Pieces {
    const std::string group = stage == 0 ? content->codec.kind().facts().name : group_of_addition(stage - 1);
    // The columns must close before the file, which the order of a lambda's captures would not promise.
    const auto open = std::make_shared<std::pair<std::shared_ptr<Content>, Pieces>>(
        content, content->codec.read_pieces(content->file, group, share, kConstraintsInAPiece));
    return [open] { return open->second(); };
  };
}

std::vector<std::string> NetworkFile::node_names() const {
  return content_->codec.read_node_names(content_->file);
}

std::vector<NodeId> NetworkFile::nodes_of(TileId id) const {
  return content_->with_columns(id, [&](TileColumns& columns) { return content_->read_nodes(columns, id); });
}

Tile NetworkFile::tile(TileId id) const {
  return content_->with_columns(id, [&](TileColumns& columns) { return content_->read_tile(columns, id); });
}

std::vector<NodeId> NetworkFile::Content::read_nodes(TileColumns& columns, TileId id) const {
  const uint64_t count = shape.tiles.at(id).nodes;
  std::vector<NodeId> nodes = columns.ids.read(starts[id].node, count);
  file.require(std::ranges::adjacent_find(nodes, std::greater_equal()) == nodes.end() &&
                   (nodes.empty() || nodes.back() < shape.nodes),
               "a tile's nodes are out of order or range");
  return nodes;
}

Tile NetworkFile::Content::read_tile(TileColumns& columns, TileId id) const {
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
