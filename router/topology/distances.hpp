#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>

#include "model/tile.hpp"
#include "router/topology/latency_table.hpp"

namespace oscillon {

/// A tile's place, in a form from which latencies follow quickly. In a regular tree it has a group of bits
/// for each level, naming the child to take there; in a regular grid, the row above the column; otherwise its
/// id.
using TileAddress = std::uint32_t;

/// The latency between any two living tiles when nothing else is under way.
class Distances {
 public:
  /// The map must outlive it. Refuses more tiles than an address can tell apart.
  explicit Distances(const FabricMap& map);

  [[nodiscard]] TileAddress address_of(TileId tile) const { return addresses_ ? (*addresses_)[tile] : tile; }
  [[nodiscard]] TileId tile_at(TileAddress address) const { return addresses_ ? decode(address) : address; }

  /// If so, latency_in_tree() will do.
  [[nodiscard]] bool is_like_a_tree() const { return !is_grid() && table_ == nullptr; }
  [[nodiscard]] Time latency(TileAddress from, TileAddress to) const {
    if (!is_grid()) return table_ ? latency_in_table(from, to) : latency_in_tree(from, to);
    return latency_[from == to ? 0 : 1] + hops(from % kRow, to % kRow, columns_) * east_west_ +
           hops(from / kRow, to / kRow, rows_) * north_south_;
  }
  /// Also on a bus.
  [[nodiscard]] Time latency_in_tree(TileAddress from, TileAddress to) const {
    return latency_across(separation(from, to));
  }
  /// The number of low bits in which two addresses differ. The added bit spares a branch for equal ones.
  static unsigned separation(TileAddress from, TileAddress to) {
    return 63 ^ static_cast<unsigned>(__builtin_clzll(std::uint64_t{from ^ to} * 2 + 1));
  }
  [[nodiscard]] Time latency_across(unsigned separation) const { return latency_[separation]; }
  /// At most that between two tiles; 0 if there are no links.
  [[nodiscard]] Time least_latency() const { return least_; }
  /// At most that between any tile of one run and any of another. Neither is empty, and they do not overlap.
  [[nodiscard]] Time least_latency(TileRange one, TileRange other) const;
  /// At least that between any two.
  [[nodiscard]] Time most_latency() const { return most_; }

 private:
  static constexpr TileAddress kRow = kMaxGridSide + 1;

  [[nodiscard]] bool is_grid() const { return columns_ > 0; }
  [[nodiscard, gnu::noinline, gnu::pure]] Time latency_in_table(TileId from, TileId to) const;
  [[nodiscard]] Time hops(std::uint32_t from, std::uint32_t to, std::uint32_t side) const {
    const std::uint32_t direct = std::max(from, to) - std::min(from, to);
    return wraps_ ? std::min(direct, side - direct) : direct;
  }
  void measure_tree(const FabricMap& map);
  void measure_grid(const FabricMap& map);
  [[nodiscard]] TileId decode(TileAddress address) const;

  /// By separation(). In a grid, the first two are the time to and from the routers.
  std::array<Time, 33> latency_{};
  Time least_ = 0;
  Time most_ = 0;
  /// By tile, unless each is the tile's id.
  std::shared_ptr<const std::vector<TileAddress>> addresses_;
  std::uint32_t arity_ = 0;
  unsigned level_bits_ = 0;
  std::uint32_t columns_ = 0;
  std::uint32_t rows_ = 0;
  bool wraps_ = false;
  Time east_west_ = 0;
  Time north_south_ = 0;
  /// A grid's tiles, row by row.
  std::shared_ptr<const std::vector<TileId>> tiles_by_row_;
  /// For a fabric that has no formula.
  std::shared_ptr<const LatencyTable> table_;
};

}  // namespace oscillon
