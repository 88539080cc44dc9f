#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// `kIdeal` is one tile of any size, so it has no links. Traces store these numbers.
enum class Topology { kTree, kIdeal, kMesh, kTorus, kBus, kGraph, kTiers };

constexpr bool is_grid(Topology topology) {
  return topology == Topology::kMesh || topology == Topology::kTorus;
}

/// Where an event is copied: by the routers, at its source for each tile, or to all tiles, which filter.
enum class Multicast { kTable, kSource, kFlood };

inline constexpr std::uint32_t kMaxArity = 1U << 16;
inline constexpr std::uint32_t kMaxGridSide = (1U << 16) - 1;
/// Keeps the numbers of all channels within 32 bits.
inline constexpr TileId kMaxFabricTiles = TileId{1} << 26;
/// Of a free graph, or of a grid with dead links: their routes are a table over all pairs.
inline constexpr std::uint32_t kMaxTabledRouters = 4096;
/// One second.
inline constexpr Time kMaxLinkLatency = 1'000'000'000'000;

struct LinkSpec {
  /// At least 1: the least latency between workers is their lookahead.
  Time latency = 5000;
  double loss = 0;
  /// Packets a microsecond; 0 is no limit.
  double rate_mhz = 0;
  std::uint32_t buffer = 16;
  double energy_pj = 0;

  /// How long a packet keeps the link busy. It arrives `latency` after that.
  [[nodiscard]] Time sending_time() const { return rate_mhz > 0 ? std::llround(1e6 / rate_mhz) : 0; }
  [[nodiscard]] Time hop_time() const { return sending_time() + latency; }

  /// From the start of a packet until its credit is back, if it waits nowhere.
  [[nodiscard]] Time credit_loop() const { return hop_time() + latency; }
  /// The least buffer whose credits keep the link busy; 0 if it has no rate.
  [[nodiscard]] std::uint64_t buffer_for_full_rate() const {
    const Time sending = sending_time();
    return sending > 0 ? (credit_loop() + sending - 1) / sending : 0;
  }

  bool operator==(const LinkSpec&) const = default;
};

/// What a tier, a level or a single link changes in the fabric's links.
struct LevelSpec {
  std::optional<Time> latency{};
  std::optional<double> loss{};
  std::optional<double> rate_mhz{};
  std::optional<std::uint32_t> buffer{};
  std::optional<double> energy_pj{};

  [[nodiscard]] LinkSpec over(const LinkSpec& link) const {
    return {latency.value_or(link.latency), loss.value_or(link.loss), rate_mhz.value_or(link.rate_mhz),
            buffer.value_or(link.buffer), energy_pj.value_or(link.energy_pj)};
  }

  bool operator==(const LevelSpec&) const = default;
};

/// Joins members, which are tiles or whole units of the tier below. Only the last may leave its size at 0,
/// and then grows with the network.
struct TierSpec {
  Topology topology = Topology::kTree;
  /// Of a tree or bus.
  std::uint32_t count = 0;
  /// Of a mesh or torus.
  std::uint32_t width = 0;
  std::uint32_t height = 0;
  /// Of a tree; 0 for the fabric's.
  std::uint32_t arity = 0;
  /// Whether its members are meshes that abut, and so form one grid.
  bool joins_edges = false;
  LevelSpec link{};

  /// 0 if it grows.
  [[nodiscard]] std::uint64_t members() const {
    return is_grid(topology) ? std::uint64_t{width} * height : count;
  }

  bool operator==(const TierSpec&) const = default;
};

/// The file and line of something that can be checked only once the fabric's size is known.
struct Origin {
  std::string place;

  bool operator==(const Origin& /*other*/) const { return true; }
};

/// An end of a link, as `fabric show --links` prints it.
struct StationName {
  enum Kind { kRouter, kTile, kAllOnBus };

  Kind kind = kRouter;
  std::uint32_t number = 0;

  [[nodiscard]] std::string text() const {
    return kind == kAllOnBus ? "all" : (kind == kTile ? "tile" : "router") + std::to_string(number);
  }

  bool operator==(const StationName&) const = default;
};

struct NamedLink {
  StationName from;
  StationName to;
  Origin origin{};

  bool operator==(const NamedLink&) const = default;
};

struct OwnSettings {
  NamedLink link;
  bool both_ways = false;
  LevelSpec settings{};

  bool operator==(const OwnSettings&) const = default;
};

struct FaultSpec {
  /// In rising order. Their routers still pass packets on.
  std::vector<TileId> tiles;
  Origin origin_of_tiles;
  /// Both ways.
  std::vector<NamedLink> links;
  /// Further ones, which are drawn.
  double tile_share = 0;
  double link_share = 0;
  std::uint32_t seed = 1;

  bool operator==(const FaultSpec&) const = default;
};

struct EnergySpec {
  double tick_pj = 0;
  double delivery_pj = 0;
  double lookup_pj = 0;
  double tile_static_mw = 0;

  bool operator==(const EnergySpec&) const = default;
};

using RouterPair = std::pair<std::uint32_t, std::uint32_t>;

/// A fabric as the user describes it, before the number of tiles is known.
struct FabricSpec {
  Topology topology = Topology::kTree;
  /// Of a tree; at least 2.
  std::uint32_t arity = 4;
  /// Of a mesh or torus that grows with the network; 0 makes it as square as can be.
  std::uint32_t width = 0;
  Multicast multicast = Multicast::kTable;
  /// Whether a full buffer drops a packet instead of stalling its sender.
  bool drops_when_full = false;
  /// Whether a tile's events for itself pass its router too.
  bool routes_local = false;
  LinkSpec link;
  /// Level 0 joins the tiles to their routers. A tree's others go up from there. In a mesh or torus, 1 is
  /// east-west and 2 north-south; the shared link of a bus is 1. Each tier's follow those of the one below.
  std::vector<LevelSpec> levels;
  /// Of kTiers, from the tiles upward.
  std::vector<TierSpec> tiers{};
  /// Of kGraph. Each is there once, with its lower router first, in rising order.
  std::vector<RouterPair> edges{};
  std::vector<OwnSettings> links{};
  FaultSpec faults{};
  bool is_adaptive = false;
  /// That a router or tile can hold; 0 is no limit.
  std::uint32_t table_entries = 0;
  /// 0 is no limit. Left out, it is the first link's buffer.
  std::optional<std::uint32_t> source_queue{};
  EnergySpec energy{};

  [[nodiscard]] bool is_grid() const { return oscillon::is_grid(topology); }
  /// Calls visit(changes) for all that the tiers, levels and single links change.
  void for_each_change(const auto& visit) const {
    for (const TierSpec& tier : tiers) visit(tier.link);
    for (const LevelSpec& level : levels) visit(level);
    for (const OwnSettings& own : links) visit(own.settings);
  }
  [[nodiscard]] bool sets_a_rate() const {
    bool any = link.rate_mhz > 0;
    for_each_change([&](const LevelSpec& changes) { any = any || changes.rate_mhz > 0; });
    return any && topology != Topology::kIdeal;
  }
  /// Whether an event can find a queue full. Nodes cannot be stalled, so one of a source can even if it
  /// stalls.
  [[nodiscard]] bool may_turn_away() const {
    return sets_a_rate() && (drops_when_full || source_queue != 0U);
  }
  [[nodiscard]] bool lets_events_overtake() const { return is_adaptive && sets_a_rate(); }
  /// Whether a network that was placed for one has the same tiles for the other.
  [[nodiscard]] bool places_like(const FabricSpec& other) const;

  bool operator==(const FabricSpec&) const = default;
};

}  // namespace oscillon
