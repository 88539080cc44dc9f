#pragma once

#include <tsl/robin_map.h>

#include <cstdint>
#include <limits>

#include "actors/engine.hpp"
#include "actors/virtual/kernel/shard_tables.hpp"

namespace oscillon {

/// Refuses a table too long for a worker's offsets.
std::uint32_t checked_offset(std::uint64_t entries);

/// Where a record of so many words goes, at `end` or just after, if it is to lie in as few lines as it can.
/// Among shortcuts, a long one ends with a line, so that its head lies with its memory and first outlets.
constexpr std::uint64_t aligned_start(std::uint64_t end, std::uint64_t words, std::uint32_t outlet_words) {
  if (outlet_words > 1 && words > kLineWords) return end + (0 - end - words) % kLineWords;
  const bool straddles = words <= kLineWords && end % kLineWords + words > kLineWords;
  return straddles ? end - end % kLineWords + kLineWords : end;
}

/// The first of two passes over a worker's tiles: which lists they use, and how much room they need.
/// The worker numbers those lists densely, with ordinals, so its memory does not grow with the network.
class ListCensus {
 public:
  /// What a target has promised of its input. A list has it if all its targets do.
  enum Promise : std::uint32_t { kNothing = 0, kLatch = 1, kTally = 2, kEither = 3 };

  struct List {
    ListId id;
    std::uint32_t local_targets : 29;
    std::uint32_t promise : 2;
    /// Whether this worker's uses of it lie on more than one tile.
    std::uint32_t spans_tiles : 1;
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
    std::uint32_t targets : 30;
    std::uint32_t promise : 2;
  };

  ListCensus() = default;
  ListCensus(const Model& model, const TileSource& source, TileRange range);

  [[nodiscard]] std::uint32_t ordinal_of(ListId id) const {
    return dense_.empty() ? sparse_.at(id) : dense_[id];
  }

  /// Finds the lists' starts, once `elsewhere` is complete.
  void lay_out();

  [[nodiscard]] std::uint32_t all_targets(std::size_t ordinal) const {
    return lists[ordinal].local_targets + (remote_targets.empty() ? 0 : remote_targets[ordinal]);
  }

  TileRange tiles{};
  /// By ordinal.
  BigVector<List> lists;
  std::uint64_t nodes = 0;
  /// The size of ShardTables::nodes.
  std::uint64_t node_words = 0;
  TargetFormat format;
  // link_workers() fills in the rest, with lay_out().
  BigVector<Elsewhere> elsewhere;
  /// Where each list starts in the ListTable, by ordinal.
  BigVector<std::uint32_t> starts;
  /// The targets on other workers, by ordinal. Empty if there are none.
  BigVector<std::uint32_t> remote_targets;
  std::uint32_t tallies_end = 0;
  std::uint32_t list_words = 0;
  bool any_has_two_feeders = false;

 private:
  struct Hash {
    std::size_t operator()(ListId id) const { return scramble(id); }
  };
  static constexpr std::uint32_t kUnseen = std::numeric_limits<std::uint32_t>::max();

  /// Returns their ordinals.
  std::vector<std::uint32_t> enter(std::span<const ListId> ids);
  void lay_out(bool tallies);

  /// Ordinals by id: an array where this worker uses a fair share of all lists, and a map where not.
  BigVector<std::uint32_t> dense_;
  tsl::robin_map<ListId, std::uint32_t, Hash> sparse_;
};

}  // namespace oscillon
