#pragma once

#include <boost/container/small_vector.hpp>

#include <deque>
#include <optional>
#include <vector>

#include "actors/engine.hpp"
#include "actors/realtime/coupled_tile.hpp"
#include "actors/realtime/mail.hpp"
#include "actors/transport/transport.hpp"

namespace oscillon::realtime {

/// All that a node knows and owns.
struct NodeState {  // NOLINT(bugprone-exception-escape): a small_vector that is moved never grows
  const AnyRule* rule;
  NodeId id;
  TileId tile;
  Oscillator oscillator;
  /// Null unless the clocks are coupled.
  CoupledTile* coupled_tile;
  std::uint32_t place;
  std::uint32_t inlets;
  // Those of a usual node lie within it, which spares two misses of the cache for each message.
  boost::container::small_vector<Word, 8> memory;
  /// Lists, by this rank's ordinals.
  boost::container::small_vector<std::uint32_t, 6> outlets;
};

struct Recipient {
  NodeId node;
  Address address;
  TileId tile;
  Port port;
};

/// The targets that another rank has on a list.
struct TargetsOnRank {
  Rank rank;
  /// That rank's ordinal.
  std::uint32_t list;
  std::uint32_t targets;
};

/// One rank's share of the network. Its size does not grow with the other ranks' shares.
struct Wiring {
  /// Every rank makes one together. Rank r has tiles [rank_bounds[r], rank_bounds[r + 1]).
  Wiring(const Model& model, const TileSource& source, std::vector<TileId> rank_bounds, Transport& transport);

  /// Starts the nodes, and lets them hear each other's announcements. Every rank calls it.
  void start(const Model& model, std::span<const Value> values, Transport& transport);

  [[nodiscard]] TileRange tiles_of(Rank rank) const { return {bounds[rank], bounds[rank + 1]}; }

  std::vector<TileId> bounds;
  /// By address.
  std::vector<NodeState> nodes;
  std::deque<CoupledTile> coupled_tiles;
  /// If their phases wander, the same clocks again, to be read without disturbing the nodes.
  std::optional<ClockBank> watched_clocks;
  // By list. Recipients are in the order of their tiles.
  Jagged<Recipient> recipients;
  Jagged<TargetsOnRank> remote;
  /// How many ticks this rank has in a cycle, and about how many messages.
  double ticks_a_cycle = 0;
  double messages_a_cycle = 0;
};

}  // namespace oscillon::realtime
