#pragma once

#include <cstdint>
#include <optional>

#include "router/topology/fabric_spec.hpp"

namespace oscillon {

enum class PlacementMethod { kPartition, kQuick, kLinear, kRandom };

/// No fabric joins more.
inline constexpr TileId kMostTilesToPlaceOn = TileId{1} << 26;

/// Which tiles a network takes: as few living ones as hold it, from the first. On the ideal fabric, one.
struct Tiling {
  std::uint32_t tile_size;
  /// In place of that: the nodes are shared evenly among the living ones of the first so many.
  std::optional<TileId> tiles = std::nullopt;

  /// All that the fabric then has, the empty ones too. Refuses a network that does not fit.
  [[nodiscard]] TileId fabric_tiles(const FabricSpec& fabric, std::uint64_t nodes) const;
  /// No more than so many get a node. At least 1.
  [[nodiscard]] TileId most_in_use(const FabricSpec& fabric, std::uint64_t nodes) const;
};

}  // namespace oscillon
