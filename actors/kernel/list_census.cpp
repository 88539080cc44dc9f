#include "actors/kernel/list_census.hpp"

namespace oscillon {

ListCensus::ListCensus(const Model& model, const TileSource& source, TileRange range) : tiles(range) {
  std::uint64_t uses = 0;
  for (TileId id = range.first; id < range.last; ++id) {
    uses += model.shape.tiles[id].inlets + model.shape.tiles[id].outlets;
  }
  if (model.shape.lists <= 2 * uses) dense_.assign(model.shape.lists, kUnseen);

  for (TileId id = range.first; id < range.last; ++id) {
    const Tile tile = source.tile(id);
    std::vector<std::uint8_t> passive_rules;
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      if (tile.rules[index] >= model.rules.size())
        throw UserError("the network has a node of an unknown rule");
      const AnyRule& rule = model.rules[tile.rules[index]];
      const std::uint64_t words =
          tile.outlets[index].size() + NodeHead::kWords + rule.memory_words(tile.settings[index]);
      node_words = aligned_start(node_words, words) + words;
      passive_rules.push_back(rule.traits().passive ? tile.rules[index] : ListHead::kMixed);
    }
    nodes += tile.nodes.size();
    for (const ListId list : tile.outlets.items) enter(list).fed_here = true;
    for (const Inlet inlet : tile.inlets) {
      List& list = enter(inlet.list);
      const bool alike = list.local_targets++ == 0 || list.passive_rule == passive_rules[inlet.index];
      list.passive_rule = alike ? passive_rules[inlet.index] : ListHead::kMixed;
    }
  }
}

ListCensus::List& ListCensus::enter(ListId id) {
  std::uint32_t& ordinal = dense_.empty() ? sparse_.try_emplace(id, kUnseen).first.value() : dense_[id];
  if (ordinal == kUnseen) {
    ordinal = static_cast<std::uint32_t>(lists.size());
    lists.push_back({id, 0, ListHead::kMixed, false});
  }
  return lists[ordinal];
}

}  // namespace oscillon
