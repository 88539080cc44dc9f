#include "actors/virtual/kernel/list_census.hpp"

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {
namespace {

constexpr std::size_t kFetchedAhead = 24;

ListCensus::Promise promise_of(const AnyRule& rule, const AnyRule::Traits& traits, Port input) {
  if (!traits.passive) return ListCensus::kNothing;
  if (rule.is_latch(input)) return ListCensus::kLatch;
  return traits.forgetful && rule.is_counter(input) ? ListCensus::kTally : ListCensus::kNothing;
}

std::uint32_t checked_targets(std::uint64_t targets) {
  if (targets > ListHead::kMaxTargets) throw UserError("an output feeds more than the limit of 2^28 targets");
  return static_cast<std::uint32_t>(targets);
}

}  // namespace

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
  for (RuleIndex index = 0; index < static_cast<RuleIndex>(model.rules.size()); ++index)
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
    const std::size_t first_of_tile = lists.size();
    std::vector<ListId> ids = tile.outlets.items;
    for (const Inlet inlet : tile.inlets) ids.push_back(inlet.list);
    const std::vector<std::uint32_t> ordinals = enter(ids);
    std::size_t use = 0;
    const auto next_list = [&]() -> List& {
      fetch_soon(&lists[ordinals[std::min(use + kFetchedAhead, ordinals.size() - 1)]]);
      List& list = lists[ordinals[use]];
      list.spans_tiles = ordinals[use++] < first_of_tile ? 1 : 0;
      return list;
    };
    while (use < tile.outlets.items.size()) next_list().fed_here = 1;
    for (const Inlet inlet : tile.inlets) {
      const auto& [rule, traits] = rules[tile.rules[inlet.index]];
      const std::uint32_t passive_rule = traits.passive ? tile.rules[inlet.index] : ListHead::kMixed;
      const Promise promise = may_skip ? promise_of(*rule, traits, inlet.port) : kNothing;
      List& list = next_list();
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

std::vector<std::uint32_t> ListCensus::enter(std::span<const ListId> ids) {
  std::vector<std::uint32_t> ordinals(ids.size());
  for (std::size_t index = 0; index < ids.size(); ++index) {
    if (!dense_.empty()) fetch_soon(&dense_[ids[std::min(index + kFetchedAhead, ids.size() - 1)]]);
    std::uint32_t& ordinal =
        dense_.empty() ? sparse_.try_emplace(ids[index], kUnseen).first.value() : dense_[ids[index]];
    if (ordinal == kUnseen) {
      ordinal = static_cast<std::uint32_t>(lists.size());
      lists.push_back({ids[index], 0, kEither, 0, 0, ListHead::kMixed, 0});
    }
    ordinals[index] = ordinal;
  }
  return ordinals;
}

void ListCensus::lay_out() {
  if (!elsewhere.empty()) remote_targets.assign(lists.size(), 0);
  for (const Elsewhere& part : elsewhere) {
    checked_targets(std::uint64_t{all_targets(part.ordinal)} + part.targets);
    remote_targets[part.ordinal] += part.targets;
    ++lists[part.ordinal].remote_parts;
    lists[part.ordinal].promise &= part.promise;
  }
  starts.resize(lists.size());
  list_words = ListTable::kFirstList;
  lay_out(true);
  tallies_end = list_words;
  lay_out(false);
}

void ListCensus::lay_out(bool tallies) {
  for (std::size_t ordinal = 0; ordinal < lists.size(); ++ordinal) {
    const List& list = lists[ordinal];
    if ((list.promise == kTally) != tallies) continue;
    starts[ordinal] = list_words + (tallies ? 1 : 0);
    list_words = checked_offset(std::uint64_t{starts[ordinal]} + ListTable::head_words(all_targets(ordinal)) +
                                std::uint64_t{list.local_targets} * format.words() +
                                std::uint64_t{list.remote_parts} * RemoteTargets::kWords);
  }
}

}  // namespace oscillon
