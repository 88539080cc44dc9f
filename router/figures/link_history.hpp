#pragma once

#include <cstdint>
#include <vector>

#include "router/figures/tally.hpp"
#include "router/topology/fabric_map.hpp"

namespace oscillon {

/// What the links carried in equal intervals of a run.
struct LinkHistory {
  /// When there would be more rows, each comes to stand for twice as many intervals.
  static constexpr std::uint64_t kMostRows = 1024;

  std::uint64_t intervals = 0;
  /// By link: its packets up to the end of the last interval, and the most in any one.
  std::vector<std::uint64_t> packets;
  std::vector<std::uint64_t> peaks;
  /// By row and then by level: the most packets on one link in one of the row's intervals.
  std::vector<std::uint64_t> rows;

  [[nodiscard]] std::uint64_t intervals_in_a_row() const;
  /// The tally is that of the whole run. If the interval was cut short, its packets count `scale` times.
  void add_interval(const FabricMap& map, const FabricTally& tally, double scale = 1);
};

}  // namespace oscillon
