#include "actors/kernel/table_builder.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {
namespace {

std::size_t checked_size(std::uint64_t entries) {
  if (entries >= std::uint64_t{1} << 31) {
    throw UserError(
        "one worker's share of the network passes the limit of 2^31 table entries; use more ranks or "
        "threads");
  }
  return entries;
}

class TableBuilder {
 public:
  TableBuilder(const Model& model, ListCensus census, TickSchedule& ticks)
      : model_(model), census_(std::move(census)), ticks_(ticks) {
    lay_out_lists();
    tables_.nodes.reserve(checked_size(census_.node_words));
    tables_.wide_nodes = census_.node_words * sizeof(Word) > census_.nodes * kCacheLine;
    ticks_.reserve(census_.nodes);
  }

  ShardTables build(const TileSource& source) && {
    for (TileId id = census_.tiles.first; id < census_.tiles.last; ++id) add_tile(id, source.tile(id));
    return std::move(tables_);
  }

 private:
  /// Writes each list's head and remote parts. Its local targets are counted up again as they are added.
  void lay_out_lists() {
    std::vector<std::uint32_t> remote_parts(census_.lists.size());
    for (const ListCensus::Elsewhere& part : census_.elsewhere) ++remote_parts[part.ordinal];
    std::uint64_t size = 0;
    tables_.list_starts.reserve(census_.lists.size());
    for (std::size_t ordinal = 0; ordinal < census_.lists.size(); ++ordinal) {
      tables_.list_starts.push_back(static_cast<std::uint32_t>(size));
      size = checked_size(size + 1 + census_.lists[ordinal].local_targets + remote_parts[ordinal]);
    }
    tables_.lists.assign(size, ListEntry{.head = {0, 0, 0}});
    for (std::size_t ordinal = 0; ordinal < census_.lists.size(); ++ordinal) {
      ListHead& head = tables_.lists[tables_.list_starts[ordinal]].head;
      head.passive_rule = census_.lists[ordinal].passive_rule & ListHead::kMixed;
      add_targets(head, census_.lists[ordinal].local_targets);
    }
    for (const ListCensus::Elsewhere& part : census_.elsewhere) {
      ListEntry* list = &tables_.lists[tables_.list_starts[part.ordinal]];
      // Filled from the back, so the first to be written is the last.
      const bool is_last = list->head.all_targets == census_.lists[part.ordinal].local_targets;
      list[census_.lists[part.ordinal].local_targets + remote_parts[part.ordinal]--].remote = {
          part.ordinal_there, part.worker & 0x7fffffff, is_last ? 1U : 0U};
      add_targets(list->head, part.targets);
    }
    census_.lists = std::vector<ListCensus::List>();
    census_.elsewhere = std::vector<ListCensus::Elsewhere>();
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
      heads[index] = add_node(tile, index, outlets, model_.router.tree().address_of(id));
    }

    starts.resize(tile.inlets.size());
    std::ranges::transform(tile.inlets, starts.begin(), [&](Inlet inlet) { return start_of(inlet.list); });
    for (std::size_t inlet = 0; inlet < starts.size(); ++inlet) {
      __builtin_prefetch(&tables_.lists[starts[std::min(inlet + 32, starts.size() - 1)]]);
      ListEntry* list = &tables_.lists[starts[inlet]];
      list[++list->head.local_targets].target = {heads[tile.inlets[inlet].index], tile.inlets[inlet].port};
    }
  }

  /// Returns where its head is.
  std::uint32_t add_node(const Tile& tile, std::size_t index, std::span<const std::uint32_t> outlets,
                         TileAddress address) {
    const NodeId id = tile.nodes[index];
    const Settings settings = tile.settings[index];
    const AnyRule& rule = model_.rules[tile.rules[index]];
    const auto size = static_cast<std::uint32_t>(rule.memory_words(settings));
    const std::size_t words = outlets.size() + NodeHead::kWords + size;
    const std::size_t start = aligned_start(tables_.nodes.size(), words);
    const auto head = static_cast<std::uint32_t>(start + outlets.size());
    tables_.nodes.resize(start + words, 0);
    std::ranges::reverse_copy(outlets, &tables_.nodes[start]);
    if (size >= NodeHead::kMaxSize) tables_.large_sizes.push_back(size);

    const Oscillator oscillator = model_.oscillator_of(id, rule, settings);
    const auto gap = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(oscillator.period >> Oscillator::kFractionBits, ~std::uint32_t{0}));
    const std::uint32_t gap_and_size = (gap & ~NodeHead::kMaxSize) | std::min(size, NodeHead::kMaxSize);
    auto* node = ::new (&tables_.nodes[head]) NodeHead{id, 0, tile.rules[index], gap_and_size, 0, address};
    rule.configure(node->memory(), settings);
    ticks_.add(head, id, oscillator);
    return head;
  }

  [[nodiscard]] std::uint32_t start_of(ListId list) const {
    return tables_.list_starts[census_.ordinal_of(list)];
  }

  const Model& model_;
  ListCensus census_;
  TickSchedule& ticks_;
  ShardTables tables_;
};

}  // namespace

ShardTables build_tables(const Model& model, const TileSource& source, ListCensus census, bool hears_others,
                         TickSchedule& ticks) {
  ShardTables tables = TableBuilder(model, std::move(census), ticks).build(source);
  if (!hears_others) tables.list_starts = BigVector<std::uint32_t>();
  return tables;
}

}  // namespace oscillon
