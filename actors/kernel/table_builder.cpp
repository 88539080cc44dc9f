#include "actors/kernel/table_builder.hpp"

#include <algorithm>
#include <utility>

namespace oscillon {
namespace {

/// The kernel prefetches a few entries past a list's start without looking at its length.
constexpr std::size_t kListPadding = 32;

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
      : model_(model),
        census_(std::move(census)),
        ticks_(ticks),
        labels_(label_words(passage_of(model.router))) {
    lay_out_lists();
    // An empty worker still has a node's worth to prefetch from.
    tables_.nodes.reserve(checked_size((census_.nodes + 1) * NodeHead::kWords + census_.outlets));
    tables_.memories.reserve(checked_size(census_.nodes * labels_ + census_.memory_words));
    ticks_.reserve(census_.nodes);
  }

  ShardTables build(const TileSource& source) && {
    for (TileId id = census_.tiles.first; id < census_.tiles.last; ++id) add_tile(id, source.tile(id));
    if (census_.nodes == 0) tables_.nodes.assign(NodeHead::kWords, 0);
    return std::move(tables_);
  }

 private:
  /// Writes each list's head and remote parts. Its local targets are counted up again as they are added.
  void lay_out_lists() {
    std::vector<std::uint32_t> remote_parts(census_.lists.size());
    for (const ListCensus::Elsewhere& part : census_.elsewhere) ++remote_parts[part.ordinal];
    std::uint64_t size = 1;
    tables_.list_starts.reserve(census_.lists.size());
    for (std::size_t ordinal = 0; ordinal < census_.lists.size(); ++ordinal) {
      tables_.list_starts.push_back(static_cast<std::uint32_t>(size));
      size = checked_size(size + 1 + census_.lists[ordinal].local_targets + remote_parts[ordinal]);
    }
    tables_.lists.assign(size + kListPadding, ListEntry{.head = {0, 0, 0}});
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
    std::vector<std::uint32_t> memory_of;
    for (std::size_t index = 0; index < tile.nodes.size(); ++index) {
      memory_of.push_back(add_node(tile, index, model_.router.tree().address_of(id)));
    }
    for (const Inlet inlet : tile.inlets) {
      ListEntry* list = &tables_.lists[start_of(inlet.list)];
      list[++list->head.local_targets].target = {memory_of[inlet.index], inlet.port & kMaxPort,
                                                 tile.rules[inlet.index] & ListHead::kMixed};
    }
  }

  /// Returns where its memory starts.
  std::uint32_t add_node(const Tile& tile, std::size_t index, TileAddress address) {
    const NodeId id = tile.nodes[index];
    const Settings settings = tile.settings[index];
    const AnyRule& rule = model_.rules[tile.rules[index]];
    const Oscillator oscillator = model_.oscillator_of(id, rule, settings);
    const auto head = static_cast<std::uint32_t>(tables_.nodes.size());
    const auto memory = static_cast<std::uint32_t>(tables_.memories.size()) + labels_;

    tables_.memories.resize(memory + rule.memory_words(settings), 0);
    Word* words = &tables_.memories[memory];
    words[kHead] = head;
    if (labels_ >= label_words(Passage::kLatency)) words[kTileAddress] = address;
    if (labels_ >= label_words(Passage::kChance)) words[kNodeId] = id;
    rule.configure(words, settings);

    const auto least_gap = static_cast<std::uint32_t>(
        std::min<std::uint64_t>(oscillator.period >> Oscillator::kFractionBits, ~std::uint32_t{0}));
    tables_.nodes.resize(head + NodeHead::kWords);
    ::new (&tables_.nodes[head]) NodeHead{id, memory, 0, tile.rules[index], least_gap, 0};
    for (const ListId list : tile.outlets[index]) tables_.nodes.push_back(start_of(list));
    ticks_.add(head, id, oscillator);
    return memory;
  }

  [[nodiscard]] std::uint32_t start_of(ListId list) const {
    return tables_.list_starts[census_.ordinal_of(list)];
  }

  const Model& model_;
  ListCensus census_;
  TickSchedule& ticks_;
  std::uint32_t labels_;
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
