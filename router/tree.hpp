#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "model/ids.hpp"
#include "router/fabric_spec.hpp"

namespace oscillon {

/// A tile's place in the tree: a group of bits for each level, naming the child to take there.
/// Addresses rise with the tiles' ids.
using TileAddress = std::uint32_t;

/// The multicast tree between the tiles. An event climbs to the lowest router above all its targets, and is
/// copied on the way down; so each link carries it once, and loses it for all the targets beyond.
class Tree {
 public:
  /// Refuses more tiles than an address can tell apart.
  Tree(const FabricSpec& spec, TileId tiles);

  [[nodiscard]] TileAddress address_of(TileId tile) const;
  [[nodiscard]] TileId tile_at(TileAddress address) const {
    return std::has_single_bit(arity_) ? address : decode(address);
  }

  /// 0 within a tile.
  [[nodiscard]] Time latency(TileAddress from, TileAddress to) const { return latency_[width(from, to)]; }
  /// Between two tiles; 0 if there is only one.
  [[nodiscard]] Time least_latency() const { return latency_[1]; }
  [[nodiscard]] Time most_latency() const { return latency_.back(); }

  [[nodiscard]] bool lossy() const { return lossy_; }
  /// Whether a link on the way loses the event whose random key this is.
  [[nodiscard]] bool loses(std::uint64_t key, TileAddress from, TileAddress to) const;

 private:
  /// The number of low bits in which two addresses differ. The added bit spares a branch for equal ones.
  static unsigned width(TileAddress from, TileAddress to) {
    return 63 ^ static_cast<unsigned>(__builtin_clzll(std::uint64_t{from ^ to} * 2 + 1));
  }
  [[nodiscard]] TileId decode(TileAddress address) const;

  std::uint32_t arity_;
  unsigned level_bits_;
  /// By width().
  std::array<Time, 33> latency_{};
  /// By level, from the leaves up.
  std::vector<double> loss_;
  bool lossy_ = false;
};

}  // namespace oscillon
