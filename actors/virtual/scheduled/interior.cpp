#include "actors/virtual/scheduled/interior.hpp"

#include <algorithm>

#include "actors/virtual/kernel/outlet_walk.hpp"

namespace oscillon {
namespace {

/// Beyond these, too few ticks could run ahead to pay for finding them, or a tile would not stay in the
/// cache.
constexpr double kLargestCut = 0.25;
constexpr std::uint64_t kMostConnectionsOfANode = 64;
constexpr std::size_t kLeastNodesForOneOnTheBorder = 4;
constexpr std::uint32_t kMostWordsOfATile = 1U << 18;

}  // namespace

bool Interior::is_possible() const {
  const Model& model = state_.model;
  for (RuleIndex rule = 0; rule < static_cast<RuleIndex>(model.rules.size()); ++rule) {
    // The Backlog needs its tallies in order of time.
    if (!model.rules[rule].traits().passive || model.rules[rule].traits().forgetful) return false;
  }
  return !model.flights.has_noise() && !model.flights.map().spec().routes_local &&
         !model.flights.map().is_rate_limited() && !state_.tables.lists.any_has_two_feeders &&
         model.shape.cut() <= kLargestCut &&
         model.shape.connections <= kMostConnectionsOfANode * model.shape.nodes;
}

/// By mark of all the worker's nodes. It also counts their outlets.
std::vector<bool> Interior::find_border() {
  ShardTables& tables = state_.tables;
  const ListTable& lists = tables.lists;
  std::vector<bool> is_on_border(tables.nodes.size() / kWordsForAMark + 1);
  std::vector<bool> is_fed_here(lists.end);
  first_marks_.reserve(tables.heads.size());
  for (OutletWalk walk(tables); !walk.is_over();) {
    std::uint8_t& outlets = first_marks_.emplace_back(0);
    walk.next_node([&](Word outlet, std::uint32_t head) {
      const std::uint32_t list = outlet & tables.list_mask;
      outlets = std::min<std::uint8_t>(outlets + 1, kHeldUp);
      is_fed_here[list] = true;
      if (lists.head(list).leads_elsewhere()) is_on_border[head / kWordsForAMark] = true;
      if (lists.head(list).is_instant) return;
      lists.for_each(lists.targets(list), [&](LocalTarget target, std::uint32_t /*entry*/) {
        if (tables.own_tile_at(target.node) == tables.own_tile_at(head)) return;
        is_on_border[head / kWordsForAMark] = true;
        is_on_border[target.node / kWordsForAMark] = true;
      });
    });
  }
  for (std::uint32_t list = lists.tallies_end; list < lists.end; list = lists.end_of(list)) {
    if (is_fed_here[list]) continue;
    lists.for_each(lists.targets(list), [&](LocalTarget target, std::uint32_t /*entry*/) {
      is_on_border[target.node / kWordsForAMark] = true;
    });
  }
  return is_on_border;
}

void Interior::begin() {
  if (!is_possible()) return;
  const std::vector<bool> is_on_border = find_border();
  const ShardTables& tables = state_.tables;
  TickSchedule::NodeRange tile{0, 0};
  for (TileId id = state_.tiles.first; id < state_.tiles.last; ++id) {
    tile = {tile.last, tile.last + state_.model.shape.tiles[id].nodes};
    if (tile.first == tile.last || tables.heads[tile.last - 1] - tables.heads[tile.first] > kMostWordsOfATile)
      continue;
    std::size_t border = 0;
    Words lists{tables.lists.end, 0};
    for (std::size_t node = tile.first; node < tile.last; ++node) {
      const std::uint32_t head = tables.heads[node];
      // A node with more outlets than its mark can tell could not hold up its targets.
      border += first_marks_[node] == kHeldUp         ? tile.last - tile.first
                : is_on_border[head / kWordsForAMark] ? 1
                                                      : 0;
      for (std::uint32_t outlet = first_marks_[node]; outlet > 0; --outlet) {
        const std::uint32_t list = tables.nodes[head - outlet] & tables.list_mask;
        if (tables.lists.head(list).is_instant)
          lists = {std::min(lists.first, list), std::max(lists.last, list)};
      }
      if (is_on_border[head / kWordsForAMark]) first_marks_[node] |= kHeldUp;
    }
    if (border * kLeastNodesForOneOnTheBorder > tile.last - tile.first) continue;
    tiles_.push_back(tile);
    lists_.push_back(lists);
  }
}

void Interior::enter(std::size_t tile) {
  const ShardTables& tables = state_.tables;
  const auto [first, last] = tiles_[tile];
  nodes_ = {tables.heads[first], tables.heads[last - 1]};
  marks_.resize((nodes_.last - nodes_.first) / kWordsForAMark + 1);
  for (std::size_t node = first; node < last; ++node) mark_of(tables.heads[node]) = first_marks_[node];
  if (!state_.outgrows_cache) return;
  for (std::uint32_t word = nodes_.first; word <= nodes_.last; word += kLineWords)
    fetch_soon(&tables.nodes[word]);
  for (std::uint32_t word = lists_[tile].first; word <= lists_[tile].last; word += kLineWords)
    tables.lists.prefetch(word);
}

void Interior::hold_up(std::uint32_t node) {
  mark_of(node) |= kHeldUp | kWaits;
  for_each_target(node, [&](std::uint32_t target) {
    if (target >= nodes_.first && target <= nodes_.last) mark_of(target) |= kHeldUp;
  });
}

}  // namespace oscillon
