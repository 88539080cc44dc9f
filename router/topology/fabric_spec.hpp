#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// `kIdeal` is one tile of any size, so it has no links.
enum class Topology { kTree, kIdeal, kMesh, kTorus, kBus };

/// Where an event is copied: by the routers, at its source for each tile, or to all tiles, which filter.
enum class Multicast { kTable, kSource, kFlood };

inline constexpr std::uint32_t kMaxArity = 1U << 16;
inline constexpr std::uint32_t kMaxGridSide = (1U << 16) - 1;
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

  bool operator==(const LinkSpec&) const = default;
};

/// What one level changes in the fabric's links.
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

/// A fabric as the user describes it, before the number of tiles is known.
struct FabricSpec {
  Topology topology = Topology::kTree;
  /// Of a tree; at least 2.
  std::uint32_t arity = 4;
  /// Of a mesh or torus; 0 makes it as square as can be.
  std::uint32_t width = 0;
  Multicast multicast = Multicast::kTable;
  /// Whether a full buffer drops a packet instead of stalling its sender.
  bool drops_when_full = false;
  /// Whether a tile's events for itself pass its router too.
  bool routes_local = false;
  LinkSpec link;
  /// Level 0 joins the tiles to their routers. A tree's others go up from there. In a mesh or torus, 1 is
  /// east-west and 2 north-south; the shared link of a bus is 1.
  std::vector<LevelSpec> levels;

  [[nodiscard]] LinkSpec link_at(std::size_t level) const {
    return level < levels.size() ? levels[level].over(link) : link;
  }
  [[nodiscard]] bool is_grid() const { return topology == Topology::kMesh || topology == Topology::kTorus; }
  /// Whether both have the same Floor, so that nodes placed for one suit the other.
  [[nodiscard]] bool places_like(const FabricSpec& other) const {
    return topology == other.topology && (topology != Topology::kTree || arity == other.arity) &&
           (!is_grid() || width == other.width);
  }
  /// Whether it sets a rate anywhere. Its queues can then fill, and lose events even if it stalls.
  [[nodiscard]] bool sets_a_rate() const {
    bool any = link.rate_mhz > 0;
    for (const LevelSpec& level : levels) any = any || level.rate_mhz > 0;
    return any && topology != Topology::kIdeal;
  }

  bool operator==(const FabricSpec&) const = default;
};

}  // namespace oscillon
