#pragma once

#include <vector>

#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// The latencies between the living tiles of any map.
///
/// All routes from one member of a unit to another pass the gateways of both. So each stage needs only the
/// latency between the first tiles of each two members, and how much each other tile's differs from those.
/// In a stage that is too large for that, it follows the route each time.
class LatencyTable {
 public:
  /// The map must outlive it.
  explicit LatencyTable(const FabricMap& map);

  [[nodiscard]] Time latency(TileId from, TileId to) const {
    const Stage* stage = stages_.data();
    while (stage->ends[from].unit != stage->ends[to].unit) ++stage;
    if (stage->across.empty()) return walk(from, to);
    const End& start = stage->ends[from];
    const End& end = stage->ends[to];
    const std::size_t column = end.member - end.unit * stage->members;
    return start.out + stage->across[std::size_t{start.member} * stage->members + column] + end.in;
  }
  /// At most that between a tile of one run and one of the other, either way. The first lies before the
  /// second.
  [[nodiscard]] Time least_latency(TileRange one, TileRange other) const;
  /// Between two different tiles. They are bounds where a stage has no table.
  [[nodiscard]] Time least_latency() const { return least_; }
  [[nodiscard]] Time most_latency() const { return most_; }

 private:
  struct End {
    std::uint32_t unit = 0;
    /// Counted over all units.
    std::uint32_t member = 0;
    /// Beyond that of the member's first living tile.
    Time out = 0;
    Time in = 0;
  };
  /// The least and the most of its living tiles.
  struct Extremes {
    TileId first_living = kAllTiles;
    std::array<Time, 2> out{};
    std::array<Time, 2> in{};
  };
  struct Stage {
    std::uint32_t members = 0;
    /// By tile.
    std::vector<End> ends;
    /// By member.
    std::vector<Extremes> extremes;
    /// By member, and then by member of its unit.
    std::vector<Time> across;
  };

  [[nodiscard]] Time walk(TileId from, TileId to) const;
  void measure_unit(Stage& stage, std::uint32_t unit, TileId member_tiles, bool is_lowest);
  void bound_without_table();

  const FabricMap& map_;
  std::vector<Stage> stages_;
  Time least_ = kNever;
  Time most_ = 0;
};

}  // namespace oscillon
