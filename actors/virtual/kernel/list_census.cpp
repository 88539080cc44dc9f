#include "actors/virtual/kernel/list_census.hpp"

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {
namespace {

ListCensus::Promise promise_of(const AnyRule& rule, const AnyRule::Traits& traits, Port input) {
  if (!traits.passive) return ListCensus::kNothing;
  if (rule.is_latch(input)) return ListCensus::kLatch;
  return traits.forgetful && rule.is_counter(input) ? ListCensus::kTally : ListCensus::kNothing;
}

}  // namespace

std::uint32_t checked_targets(std::uint64_t targets) {
  if (targets > ListHead::kMaxTargets) throw UserError("an output feeds more than the limit of 2^28 targets");
  return static_cast<std::uint32_t>(targets);
}

std::uint32_t checked_offset(std::uint64_t entries) {
  // Half the range stays free for the entries that a restore adds.
  if (entries >= std::uint64_t{1} << 31) {
    throw UserError(
        "one worker's share of the network passes the limit of 2^31 table words; use more ranks or "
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

  std::vector<std::pair<const AnyRule*, AnyRule::Traits>> rules;
  rules.reserve(model.rules.size());
  for (RuleIndex index = 0; index < model.rules.size(); ++index)
    rules.emplace_back(&model.rules[index], model.rules[index].traits());
  // Routers with queues have to carry each event to its end, and sleepers to wake for it.
  const bool may_skip = !model.rules.has_sleepers() && !model.flights.map().is_rate_limited();
  Port all_ports = 0;
  bool any_may_be_skipped = false;

  for (TileId id = range.first; id < range.last; ++id) {
    const Tile tile = source.tile(id);
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      if (tile.rules[index] >= rules.size()) throw UserError("the network has a node of an unknown rule");
      const std::uint64_t words = tile.outlets[index].size() * stride + NodeHead::kWords +
                                  rules[tile.rules[index]].first->memory_words(tile.settings[index]);
      node_words = checked_offset(aligned_start(node_words, words, stride) + words);
    }
    nodes += tile.nodes.size();
    prefetch(tile);
    const std::size_t first_of_tile = lists.size();
    for (const ListId list : tile.outlets.items) enter(list, first_of_tile).fed_here = 1;
    for (const Inlet inlet : tile.inlets) {
      const auto& [rule, traits] = rules[tile.rules[inlet.index]];
      const std::uint32_t passive_rule = traits.passive ? tile.rules[inlet.index] : ListHead::kMixed;
      const Promise promise = may_skip ? promise_of(*rule, traits, inlet.port) : kNothing;
      List& list = enter(inlet.list, first_of_tile);
      const bool alike = list.local_targets == 0 || list.passive_rule == passive_rule;
      list.promise &= promise & kEither;
      list.passive_rule = (alike ? passive_rule : ListHead::kMixed) & ListHead::kMixed;
      list.local_targets = checked_targets(list.local_targets + 1U) & ListHead::kMaxTargets;
      all_ports |= inlet.port;
      any_may_be_skipped = any_may_be_skipped || promise != kNothing;
    }
  }
  format = TargetFormat(static_cast<std::uint32_t>(node_words), all_ports,
                        any_may_be_skipped && model.flights.loses_at_targets());
}

void ListCensus::prefetch(const Tile& tile) const {
  if (dense_.empty()) return;
  for (const ListId list : tile.outlets.items) fetch_soon(&dense_[list]);
  for (const Inlet inlet : tile.inlets) fetch_soon(&dense_[inlet.list]);
  for (const ListId list : tile.outlets.items)
    fetch_soon(lists.data() + std::min<std::size_t>(dense_[list], lists.size()));
  for (const Inlet inlet : tile.inlets)
    fetch_soon(lists.data() + std::min<std::size_t>(dense_[inlet.list], lists.size()));
}

void ListCensus::lay_out() {
  for (const Elsewhere& part : elsewhere) {
    ++lists[part.ordinal].remote_parts;
    lists[part.ordinal].promise &= part.promise;
  }
  starts.resize(lists.size());
  list_words = ListHead::kWords;
  lay_out(true);
  tallies_end = list_words;
  lay_out(false);
}

void ListCensus::lay_out(bool tallies) {
  for (std::size_t ordinal = 0; ordinal < lists.size(); ++ordinal) {
    const List& list = lists[ordinal];
    if ((list.promise == kTally) != tallies) continue;
    starts[ordinal] = list_words + (tallies ? 1 : 0);
    list_words = checked_offset(std::uint64_t{starts[ordinal]} + ListHead::kWords +
                                std::uint64_t{list.local_targets} * format.words() +
                                std::uint64_t{list.remote_parts} * RemoteTargets::kWords);
  }
}

ListCensus::List& ListCensus::enter(ListId id, std::size_t first_of_tile) {
  std::uint32_t& ordinal = dense_.empty() ? sparse_.try_emplace(id, kUnseen).first.value() : dense_[id];
  if (ordinal == kUnseen) {
    ordinal = static_cast<std::uint32_t>(lists.size());
    lists.push_back({id, 0, kEither, 0, 0, ListHead::kMixed, 0});
  }
  lists[ordinal].spans_tiles = ordinal < first_of_tile ? 1 : 0;
  return lists[ordinal];
}

}  // namespace oscillon
