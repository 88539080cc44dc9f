#include "actors/virtual/kernel/table_builder.hpp"

#include <algorithm>
#include <utility>

#include "actors/virtual/kernel/passage.hpp"

namespace oscillon {
namespace {

class TableBuilder {
 public:
  TableBuilder(const Model& model, ListCensus census, Clocks& clocks)
      : model_(model), census_(std::move(census)), clocks_(clocks) {
    lay_out_lists();
    tables_.outlet_words = outlet_words(model);
    // With a shortcut, an outlet says where a node is.
    const auto node_places = static_cast<std::uint32_t>(tables_.has_shortcuts() ? census_.node_words : 0);
    tables_.list_mask = std::bit_ceil(std::max({census_.list_words, node_places})) - 1;
    const bool counts_at_outlets =
        !model.flights.map().is_rate_limited() && !model.flights.map().links().empty();
    tables_.count_unit = counts_at_outlets ? tables_.list_mask + 1 : 0;
    tables_.first_tile = census_.tiles.first;
    if (model.flights.map().is_rate_limited()) tables_.inlet_at.resize(census_.list_words);
    tables_.nodes.reserve(census_.node_words);
    tables_.wide_nodes =
        !tables_.has_shortcuts() && census_.node_words * sizeof(Word) > census_.nodes * kCacheLine;
    tables_.heads.reserve(census_.nodes);
    clocks_.reserve(census_.nodes);
  }

  ShardTables build(const TileSource& source) && {
    for (TileId id = census_.tiles.first; id < census_.tiles.last; ++id) add_tile(id, source.tile(id));
    return std::move(tables_);
  }

 private:
  /// Writes each list's head and remote parts. Its local targets are counted up again as they are added.
  void lay_out_lists() {
    ListTable& lists = tables_.lists;
    // Room for the sleepers' fans, which costs no memory until it is used.
    if (outlet_words(model_) > 1) lists.words.reserve(2 * std::size_t{census_.list_words});
    lists.words.assign(census_.list_words, 0);
    lists.format = census_.format;
    lists.tallies_end = census_.tallies_end;
    lists.end = census_.list_words;
    lists.any_has_two_feeders = census_.any_has_two_feeders;
    const bool tiles_are_instant = !model_.flights.has_noise() && !model_.flights.map().spec().routes_local;
    for (std::size_t ordinal = 0; ordinal < census_.lists.size(); ++ordinal) {
      const ListCensus::List& counted = census_.lists[ordinal];
      lists.set_head(census_.starts[ordinal], {.local_targets = 0,
                                               .all_targets = census_.all_targets(ordinal),
                                               .passive_rule = counted.passive_rule,
                                               .is_latch = counted.promise == ListCensus::kLatch,
                                               .is_instant = tiles_are_instant && counted.spans_tiles == 0,
                                               .is_held = false});
    }
    for (const ListCensus::Elsewhere& part : census_.elsewhere) {
      ListCensus::List& counted = census_.lists[part.ordinal];
      // Filled from the back, so the first to be written is the last.
      const bool is_last = std::exchange(census_.remote_targets[part.ordinal], 0) != 0;
      const std::uint32_t place =
          lists.entry_at(lists.targets(census_.starts[part.ordinal]), counted.local_targets) +
          --counted.remote_parts * RemoteTargets::kWords;
      ::new (&lists.words[place]) RemoteTargets{part.list_there, part.worker & 0x7fffffff, is_last ? 1U : 0U};
    }
    census_.remote_targets = BigVector<std::uint32_t>();
    census_.lists = BigVector<ListCensus::List>();
    census_.elsewhere = BigVector<ListCensus::Elsewhere>();
  }

  void add_tile(TileId id, const Tile& tile) {
    clocks_.add_tile(tile.nodes, model_.oscillators_on(tile));
    // Lists lie all over memory, so each is looked up, and then fetched, in a loop of its own.
    std::vector<std::uint32_t> starts(tile.outlets.items.size());
    std::ranges::transform(tile.outlets.items, starts.begin(), [&](ListId list) { return start_of(list); });
    std::vector<std::uint32_t> heads(tile.nodes.size());
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      const auto outlets = std::span(starts).subspan(tile.outlets.starts[index], tile.outlets[index].size());
      heads[index] = add_node(tile, index, outlets, model_.flights.distances().address_of(id));
    }
    tables_.tile_ends.push_back(static_cast<std::uint32_t>(tables_.nodes.size()));
    tables_.tile_by_block.resize(
        (tables_.nodes.size() + (1U << ShardTables::kBlockBits) - 1) >> ShardTables::kBlockBits,
        id - tables_.first_tile);

    starts.resize(tile.inlets.size());
    std::ranges::transform(tile.inlets, starts.begin(), [&](Inlet inlet) { return start_of(inlet.list); });
    ListTable& lists = tables_.lists;
    for (std::size_t number = 0; number < starts.size(); ++number) {
      lists.prefetch(starts[std::min(number + 32, starts.size() - 1)]);
      const Inlet inlet = tile.inlets[number];
      ListHead head = lists.head(starts[number]);
      const std::uint32_t entry = lists.entry_at(lists.targets(starts[number]), head.local_targets++);
      lists.set_head(starts[number], head);
      lists.format.write(&lists.words[entry], {heads[inlet.index], inlet.port}, tile.nodes[inlet.index]);
      if (!tables_.inlet_at.empty()) tables_.inlet_at[entry] = static_cast<std::uint32_t>(number);
    }
    if (tables_.inlet_at.empty()) return;
    tables_.inlet_starts.push_back(checked_offset(lists.words.size()));
    for (const Inlet inlet : tile.inlets)
      lists.append({heads[inlet.index], inlet.port}, tile.nodes[inlet.index]);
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

    const auto capped_size = static_cast<std::uint8_t>(std::min(size, NodeHead::kMaxSize));
    auto* node = ::new (&tables_.nodes[head]) NodeHead{id, 0, address, {}, tile.rules[index], capped_size};
    for (std::uint32_t outlet = 0; outlet < outlets.size(); ++outlet)
      node->outlet(outlet, tables_.outlet_words) = outlets[outlet];
    rule.configure(node->memory(), settings);
    tables_.heads.push_back(head);
    return head;
  }

  [[nodiscard]] std::uint32_t start_of(ListId list) const { return census_.starts[census_.ordinal_of(list)]; }

  const Model& model_;
  ListCensus census_;
  Clocks& clocks_;
  ShardTables tables_;
};

}  // namespace

ShardTables build_tables(const Model& model, const TileSource& source, ListCensus census, Clocks& clocks) {
  return TableBuilder(model, std::move(census), clocks).build(source);
}

}  // namespace oscillon
