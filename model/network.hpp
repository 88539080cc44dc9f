#pragma once

#include <initializer_list>
#include <span>
#include <vector>

#include "model/containers/jagged.hpp"
#include "model/ids.hpp"

namespace oscillon {

struct Target {
  NodeId node;
  /// The event arrives on `port ^ code`, where the code comes from the output port (see Route).
  Port port;

  bool operator==(const Target&) const = default;
};

/// The nodes and wires of a whole network. It holds nothing that depends on the seed.
///
/// A node's output ports leave through its outlets, and each outlet feeds one list of targets. Many
/// outlets may feed the same list, which keeps the wiring linear in the input.
struct Network {
  /// Nodes [0, variables) are the variables, whose values the goal follows.
  NodeId variables = 0;

  // One entry or row for each node.
  std::vector<RuleIndex> rules;
  Jagged<Word> settings;
  Jagged<ListId> outlets;

  /// Each list is in rising order of node, with no node twice.
  Jagged<Target> lists;
  /// Lists [0, neighbour_lists) describe the constraint neighbourhoods, and each is fed by one outlet at
  /// most. The partitioner looks at these alone.
  ListId neighbour_lists = 0;

  [[nodiscard]] NodeId size() const { return static_cast<NodeId>(rules.size()); }

  /// Ends the node whose outlets were just appended to `outlets.items`.
  void end_node(RuleIndex rule, std::span<const Word> node_settings);
  void end_node(RuleIndex rule, std::initializer_list<Word> node_settings = {}) {
    end_node(rule, std::span<const Word>(node_settings.begin(), node_settings.size()));
  }
};

/// The counts that decide how much memory a network takes.
struct NetworkSize {
  std::uint64_t nodes;
  std::uint64_t outlets;
  std::uint64_t lists;
  /// In all the lists.
  std::uint64_t targets;
  std::uint64_t memory_words;
};

/// Which tile each node is on. Tiles are numbered as the fabric's, and any may be empty.
struct Placement {
  TileId tiles = 0;
  std::vector<TileId> tile_of;
};

}  // namespace oscillon
