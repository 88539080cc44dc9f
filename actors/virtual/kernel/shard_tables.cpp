#include "actors/virtual/kernel/shard_tables.hpp"

namespace oscillon {

void ShardTables::append_destinations(std::uint32_t list, std::vector<Destination>& destinations) const {
  std::uint32_t tile_end = 0;
  lists.for_each(lists.targets(list), [&](LocalTarget target, std::uint32_t entry) {
    if (target.node >= tile_end) {
      const TileId tile = own_tile_at(target.node);
      tile_end = tile_ends[tile];
      destinations.push_back({first_tile + tile, inlet_at.empty() ? 0 : inlet_at[entry], 0});
    }
    ++destinations.back().targets;
  });
}

Feed ShardTables::feed_of(const Word& outlet, std::uint32_t head, std::uint32_t events) const {
  const TileId tile = first_tile + own_tile_at(head);
  if (!has_shortcuts() || !has_shortcut(outlet)) return {outlet & list_mask, tile, 0, events};
  return {ListTable::kNoList, tile, first_tile + own_tile_at(outlet & list_mask), events};
}

}  // namespace oscillon
