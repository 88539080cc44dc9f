#include "actors/kernel/shard_tables.hpp"

#include <utility>

namespace oscillon {

void ShardTables::append_destinations(std::uint32_t list, std::vector<Destination>& destinations) const {
  std::uint32_t tile_end = 0;
  for (std::uint32_t entry = list + 1; entry <= list + lists[list].head.local_targets; ++entry) {
    if (const std::uint32_t node = lists[entry].target.node; node >= tile_end) {
      const TileId tile = own_tile_at(node);
      tile_end = tile_ends[tile];
      destinations.push_back({first_tile + tile, inlet_at.empty() ? 0 : inlet_at[entry], 0});
    }
    ++destinations.back().targets;
  }
}

bool OutletReader::read(std::size_t enough, bool with_idle, std::vector<Feed>& feeds) {
  for (; !heads_.empty() && feeds.size() < enough; heads_ = heads_.subspan(1)) {
    const std::uint32_t head = heads_.front();
    const TileId tile = tables_.first_tile + tables_.own_tile_at(head);
    for (std::uint32_t word = end_of_last_; word < head; ++word) {
      const Word outlet = std::exchange(tables_.nodes[word], tables_.nodes[word] & tables_.list_mask);
      const std::uint32_t events = outlet >> std::popcount(tables_.list_mask);
      // The zeros are padding, since no list starts there.
      if (outlet != 0 && (with_idle || events > 0))
        feeds.push_back({outlet & tables_.list_mask, tile, events});
    }
    end_of_last_ = head + NodeHead::kWords + sizes_.of(tables_.node_at(head));
  }
  return !heads_.empty();
}

}  // namespace oscillon
