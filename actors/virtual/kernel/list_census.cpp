#include "actors/virtual/kernel/list_census.hpp"

#include <algorithm>

#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {

std::uint32_t checked_offset(std::uint64_t entries) {
  // Half the range stays free for the entries that a restore adds.
  if (entries >= std::uint64_t{1} << 31) {
    throw UserError(
        "one worker's share of the network passes the limit of 2^31 table entries; use more ranks or "
        "threads");
  }
  return static_cast<std::uint32_t>(entries);
}

ListCensus::ListCensus(const Model& model, const TileSource& source, TileRange range) : tiles(range) {
  const std::uint32_t stride = outlet_words(model);
  std::uint64_t uses = 0;
  for (TileId id = range.first; id < range.last; ++id) {
    uses += model.shape.tiles[id].inlets + model.shape.tiles[id].outlets;
  }
  if (model.shape.lists <= 4 * uses) dense_.assign(model.shape.lists, kUnseen);

  for (TileId id = range.first; id < range.last; ++id) {
    const Tile tile = source.tile(id);
    std::vector<std::uint8_t> passive_rules;
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      if (tile.rules[index] >= model.rules.size())
        throw UserError("the network has a node of an unknown rule");
      const AnyRule& rule = model.rules[tile.rules[index]];
      const std::uint64_t words =
          tile.outlets[index].size() * stride + NodeHead::kWords + rule.memory_words(tile.settings[index]);
      node_words = checked_offset(aligned_start(node_words, words, stride) + words);
      passive_rules.push_back(rule.traits().passive ? tile.rules[index] : ListHead::kMixed);
    }
    nodes += tile.nodes.size();
    prefetch(tile);
    for (const ListId list : tile.outlets.items) enter(list).fed_here = 1;
    for (const Inlet inlet : tile.inlets) {
      List& list = enter(inlet.list);
      const bool alike = list.local_targets++ == 0 || list.passive_rule == passive_rules[inlet.index];
      list.passive_rule = (alike ? passive_rules[inlet.index] : ListHead::kMixed) & ListHead::kMixed;
    }
  }
}

void ListCensus::prefetch(const Tile& tile) const {
  if (dense_.empty()) return;
  for (const ListId list : tile.outlets.items) __builtin_prefetch(&dense_[list]);
  for (const Inlet inlet : tile.inlets) __builtin_prefetch(&dense_[inlet.list]);
  for (const ListId list : tile.outlets.items)
    __builtin_prefetch(lists.data() + std::min<std::size_t>(dense_[list], lists.size()));
  for (const Inlet inlet : tile.inlets)
    __builtin_prefetch(lists.data() + std::min<std::size_t>(dense_[inlet.list], lists.size()));
}

void ListCensus::lay_out() {
  for (const Elsewhere& part : elsewhere) ++lists[part.ordinal].remote_parts;
  starts.reserve(lists.size() + 1);
  starts.push_back(1);
  for (const List& list : lists) {
    starts.push_back(
        checked_offset(std::uint64_t{starts.back()} + 1 + list.local_targets + list.remote_parts));
  }
}

ListCensus::List& ListCensus::enter(ListId id) {
  std::uint32_t& ordinal = dense_.empty() ? sparse_.try_emplace(id, kUnseen).first.value() : dense_[id];
  if (ordinal == kUnseen) {
    ordinal = static_cast<std::uint32_t>(lists.size());
    lists.push_back({id, 0, 0, ListHead::kMixed, 0});
  }
  return lists[ordinal];
}

}  // namespace oscillon
