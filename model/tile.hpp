#pragma once

#include <cstdint>
#include <vector>

#include "model/containers/jagged.hpp"
#include "model/ids.hpp"

namespace oscillon {

/// One target of a list, as the target's tile knows it.
struct Inlet {
  ListId list;
  /// The target's position in Tile::nodes.
  std::uint32_t index;
  Port port;

  bool operator==(const Inlet&) const = default;
};

/// All that a host needs to run one tile. It is the unit in which networks are stored and handed out.
struct Tile {
  /// In rising order. The next three have one entry or row for each.
  std::vector<NodeId> nodes;
  std::vector<RuleIndex> rules;
  Jagged<Word> settings;
  Jagged<ListId> outlets;
  /// In rising order of (list, index).
  std::vector<Inlet> inlets;

  bool operator==(const Tile&) const = default;
};

/// Tiles [first, last).
struct TileRange {
  TileId first;
  TileId last;
};

struct TileSize {
  std::uint64_t nodes = 0;
  std::uint64_t outlets = 0;
  std::uint64_t inlets = 0;
  /// Connections that start on this tile. A connection is one outlet feeding one target.
  std::uint64_t connections = 0;

  bool operator==(const TileSize&) const = default;
};

/// What every rank knows of a placed network.
struct NetworkShape {
  NodeId nodes = 0;
  NodeId variables = 0;
  ListId lists = 0;
  std::uint64_t connections = 0;
  /// Connections that join two tiles.
  std::uint64_t cut_connections = 0;
  std::vector<TileSize> tiles;

  [[nodiscard]] TileId tile_count() const { return static_cast<TileId>(tiles.size()); }
  [[nodiscard]] double cut() const {
    return connections == 0 ? 0.0 : static_cast<double>(cut_connections) / static_cast<double>(connections);
  }

  bool operator==(const NetworkShape&) const = default;
};

/// A placed network, read one tile at a time, from memory or from a file. Threads may share one.
class TileSource {
 public:
  virtual ~TileSource() = default;
  [[nodiscard]] virtual const NetworkShape& shape() const = 0;
  [[nodiscard]] virtual Tile tile(TileId id) const = 0;
  /// Tile::nodes alone.
  [[nodiscard]] virtual std::vector<NodeId> nodes_of(TileId id) const { return tile(id).nodes; }
};

}  // namespace oscillon
