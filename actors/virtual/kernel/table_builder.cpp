#include "actors/virtual/kernel/table_builder.hpp"

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {
namespace {

class TableBuilder {
 public:
  TableBuilder(const Model& model, ListCensus census, TickSchedule& ticks)
      : model_(model), census_(std::move(census)), ticks_(ticks) {
    lay_out_lists();
    tables_.outlet_words = outlet_words(model);
    // With a shortcut, an outlet says where a node is.
    const auto node_places = static_cast<std::uint32_t>(tables_.has_shortcuts() ? census_.node_words : 0);
    tables_.list_mask = std::bit_ceil(std::max({census_.starts.back(), node_places, 2U})) - 1;
    const bool counts_at_outlets =
        !model.flights.map().is_rate_limited() && !model.flights.map().links().empty();
    tables_.count_unit = counts_at_outlets ? tables_.list_mask + 1 : 0;
    tables_.first_tile = census_.tiles.first;
    if (model.flights.map().is_rate_limited()) tables_.inlet_at.resize(tables_.lists.size());
    tables_.nodes.reserve(census_.node_words);
    tables_.wide_nodes =
        !tables_.has_shortcuts() && census_.node_words * sizeof(Word) > census_.nodes * kCacheLine;
    ticks_.reserve(census_.nodes);
  }

  ShardTables build(const TileSource& source) && {
    for (TileId id = census_.tiles.first; id < census_.tiles.last; ++id) add_tile(id, source.tile(id));
    return std::move(tables_);
  }

 private:
  /// Writes each list's head and remote parts. Its local targets are counted up again as they are added.
  void lay_out_lists() {
    tables_.lists.assign(census_.starts.back(), ListEntry{.head = {0, 0, 0}});
    for (std::size_t ordinal = 0; ordinal < census_.lists.size(); ++ordinal) {
      ListHead& head = tables_.lists[census_.starts[ordinal]].head;
      head.passive_rule = census_.lists[ordinal].passive_rule;
      add_targets(head, census_.lists[ordinal].local_targets);
    }
    for (const ListCensus::Elsewhere& part : census_.elsewhere) {
      ListCensus::List& counted = census_.lists[part.ordinal];
      ListEntry* list = &tables_.lists[census_.starts[part.ordinal]];
      // Filled from the back, so the first to be written is the last.
      const bool is_last = list->head.all_targets == counted.local_targets;
      list[counted.local_targets + counted.remote_parts--].remote = {
          part.list_there, part.worker & 0x7fffffff, is_last ? 1U : 0U};
      add_targets(list->head, part.targets);
    }
    census_.lists = BigVector<ListCensus::List>();
    census_.elsewhere = BigVector<ListCensus::Elsewhere>();
  }

  static void add_targets(ListHead& head, std::uint64_t targets) {
    if (head.all_targets + targets > ListHead::kMaxTargets) {
      throw UserError("an output feeds more than the limit of 2^28 targets");
    }
    head.all_targets = (head.all_targets + targets) & ListHead::kMaxTargets;
  }

  void add_tile(TileId id, const Tile& tile) {
    // Lists lie all over memory, so each is looked up, and then fetched, in a loop of its own.
    std::vector<std::uint32_t> starts(tile.outlets.items.size());
    std::ranges::transform(tile.outlets.items, starts.begin(), [&](ListId list) { return start_of(list); });
    std::vector<std::uint32_t> heads(tile.nodes.size());
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      const auto outlets = std::span(starts).subspan(tile.outlets.starts[index], tile.outlets[index].size());
      heads[index] = add_node(tile, index, outlets, model_.flights.distances().address_of(id));
    }
    tables_.tile_ends.push_back(static_cast<std::uint32_t>(tables_.nodes.size()));
    tables_.tile_by_block.resize(((tables_.nodes.size() - 1) >> ShardTables::kBlockBits) + 1,
                                 id - tables_.first_tile);

    starts.resize(tile.inlets.size());
    std::ranges::transform(tile.inlets, starts.begin(), [&](Inlet inlet) { return start_of(inlet.list); });
    for (std::size_t inlet = 0; inlet < starts.size(); ++inlet) {
      __builtin_prefetch(&tables_.lists[starts[std::min(inlet + 32, starts.size() - 1)]]);
      ListEntry* list = &tables_.lists[starts[inlet]];
      list[++list->head.local_targets].target = {heads[tile.inlets[inlet].index], tile.inlets[inlet].port};
      if (!tables_.inlet_at.empty())
        tables_.inlet_at[starts[inlet] + list->head.local_targets] = static_cast<std::uint32_t>(inlet);
    }
    if (tables_.inlet_at.empty()) return;
    tables_.inlet_starts.push_back(checked_offset(tables_.lists.size()));
    for (const Inlet inlet : tile.inlets)
      tables_.lists.push_back({.target = {heads[inlet.index], inlet.port}});
  }

  /// Returns where its head is.
  std::uint32_t add_node(const Tile& tile, std::size_t index, std::span<const std::uint32_t> outlets,
                         TileAddress address) {
    const NodeId id = tile.nodes[index];
    const Settings settings = tile.settings[index];
    const AnyRule& rule = model_.rules[tile.rules[index]];
    const auto size = static_cast<std::uint32_t>(rule.memory_words(settings));
    const std::size_t before_head = outlets.size() * tables_.outlet_words;
    const std::size_t words = before_head + NodeHead::kWords + size;
    const std::size_t start = aligned_start(tables_.nodes.size(), words, tables_.outlet_words);
    const auto head = static_cast<std::uint32_t>(start + before_head);
    tables_.nodes.resize(start + words, 0);
    if (size >= NodeHead::kMaxSize) tables_.large_sizes.push_back(size);

    const Oscillator oscillator = model_.oscillator_of(id, rule, settings);
    const auto gap = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(oscillator.period >> Oscillator::kFractionBits, ~std::uint32_t{0}));
    const std::uint32_t gap_and_size = (gap & ~NodeHead::kMaxSize) | std::min(size, NodeHead::kMaxSize);
    auto* node = ::new (&tables_.nodes[head]) NodeHead{id, 0, tile.rules[index], gap_and_size, {0}, address};
    for (std::uint32_t outlet = 0; outlet < outlets.size(); ++outlet)
      node->outlet(outlet, tables_.outlet_words) = outlets[outlet];
    rule.configure(node->memory(), settings);
    ticks_.add(head, id, oscillator);
    return head;
  }

  [[nodiscard]] std::uint32_t start_of(ListId list) const { return census_.starts[census_.ordinal_of(list)]; }

  const Model& model_;
  ListCensus census_;
  TickSchedule& ticks_;
  ShardTables tables_;
};

}  // namespace

ShardTables build_tables(const Model& model, const TileSource& source, ListCensus census,
                         TickSchedule& ticks) {
  return TableBuilder(model, std::move(census), ticks).build(source);
}

}  // namespace oscillon
