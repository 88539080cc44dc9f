#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "model/ids.hpp"

namespace oscillon {

/// `kIdeal` is one tile of any size, so it has no links.
enum class Topology { kTree, kIdeal };

inline constexpr std::uint32_t kMaxArity = 1U << 16;
/// One second.
inline constexpr Time kMaxLinkLatency = 1'000'000'000'000;

struct LinkSpec {
  /// At least 1: the least latency between workers is their lookahead.
  Time latency = 5000;
  double loss = 0;

  bool operator==(const LinkSpec&) const = default;
};

/// What one level of a tree changes in the fabric's links.
struct LevelSpec {
  std::optional<Time> latency;
  std::optional<double> loss;

  bool operator==(const LevelSpec&) const = default;
};

/// A fabric as the user describes it, before the number of tiles is known.
struct FabricSpec {
  Topology topology = Topology::kTree;
  /// At least 2.
  std::uint32_t arity = 4;
  LinkSpec link;
  /// From the leaves up: level 0 joins the tiles to their routers.
  std::vector<LevelSpec> levels;

  [[nodiscard]] LinkSpec link_at(std::size_t level) const {
    if (level >= levels.size()) return link;
    return {levels[level].latency.value_or(link.latency), levels[level].loss.value_or(link.loss)};
  }

  bool operator==(const FabricSpec&) const = default;
};

}  // namespace oscillon
