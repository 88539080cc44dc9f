#include "router/figures/link_history.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

namespace oscillon {

std::uint64_t LinkHistory::intervals_in_a_row() const {
  return std::bit_ceil((intervals + kMostRows - 1) / kMostRows);
}

void LinkHistory::add_interval(const FabricMap& map, const FabricTally& tally, double scale) {
  const std::size_t levels = map.levels().size();
  const std::uint64_t span_before = intervals_in_a_row();
  ++intervals;
  if (intervals_in_a_row() > span_before) {
    std::vector<std::uint64_t> halved(rows.size() / 2);
    for (std::size_t cell = 0; cell < rows.size(); ++cell) {
      std::uint64_t& most = halved[cell / levels / 2 * levels + cell % levels];
      most = std::max(most, rows[cell]);
    }
    rows = std::move(halved);
  }
  const std::size_t row = (intervals - 1) / intervals_in_a_row() * levels;
  rows.resize(row + levels);
  packets.resize(map.links().size());
  peaks.resize(packets.size());
  for (LinkId link = 0; link < tally.links.size(); ++link) {
    const std::uint64_t added =
        tally.links[link].packets - std::exchange(packets[link], tally.links[link].packets);
    const auto scaled = static_cast<std::uint64_t>(std::ceil(static_cast<double>(added) * scale));
    std::uint64_t& most = rows[row + map.links()[link].level];
    most = std::max(most, scaled);
    peaks[link] = std::max(peaks[link], scaled);
  }
}

}  // namespace oscillon
