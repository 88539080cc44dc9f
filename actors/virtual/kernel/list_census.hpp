#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <limits>

#include "actors/engine.hpp"
#include "actors/virtual/kernel/shard_tables.hpp"

namespace oscillon {

/// Refuses a table too long for a worker's offsets.
std::uint32_t checked_offset(std::uint64_t entries);

/// The first of two passes over a worker's tiles: which lists they use, and how much room they need.
/// The worker numbers those lists densely, with ordinals, so its memory does not grow with the network.
class ListCensus {
 public:
  struct List {
    ListId id;
    std::uint32_t local_targets;
    /// How many other workers have targets on it, if it is fed here.
    std::uint32_t remote_parts : 27;
    std::uint32_t passive_rule : 4;
    std::uint32_t fed_here : 1;
  };

  /// Another worker has `targets` targets on a list that is fed here.
  struct Elsewhere {
    std::uint32_t ordinal;
    WorkerId worker;
    /// First its ordinal there, and in the end where it starts there.
    std::uint32_t list_there;
    std::uint32_t targets;
  };

  ListCensus() = default;
  ListCensus(const Model& model, const TileSource& source, TileRange range);

  [[nodiscard]] std::uint32_t ordinal_of(ListId id) const {
    return dense_.empty() ? sparse_.at(id) : dense_[id];
  }

  /// Finds the lists' starts, once `elsewhere` is complete.
  void lay_out();

  TileRange tiles{};
  /// By ordinal.
  BigVector<List> lists;
  std::uint64_t nodes = 0;
  /// The size of ShardTables::nodes.
  std::uint64_t node_words = 0;
  // link_workers() fills in the rest, with lay_out().
  BigVector<Elsewhere> elsewhere;
  /// Where each list starts in ShardTables::lists, by ordinal, and where the last one ends.
  BigVector<std::uint32_t> starts;

 private:
  struct Hash {
    std::size_t operator()(ListId id) const { return scramble(id); }
  };
  static constexpr std::uint32_t kUnseen = std::numeric_limits<std::uint32_t>::max();

  void prefetch(const Tile& tile) const;
  List& enter(ListId id);

  /// Ordinals by id: an array where this worker uses a fair share of all lists, and a map where not.
  BigVector<std::uint32_t> dense_;
  tsl::robin_map<ListId, std::uint32_t, Hash> sparse_;
};

}  // namespace oscillon
