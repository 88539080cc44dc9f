#pragma once

#include <limits>
#include <optional>
#include <span>

#include "actors/virtual/kernel/shard_tables.hpp"
#include "model/reporting/error.hpp"
#include "router/switching/route_walker.hpp"
#include "router/switching/switching.hpp"

namespace oscillon {

/// The destinations of the lists that one worker feeds, by where each starts in ShardTables::lists.
class Routes {
 public:
  explicit Routes(std::size_t list_entries) : row_at_(list_entries, 0), rows_(1, Destination{}) {}

  void add(std::uint32_t list, std::span<const Destination> destinations) {
    if (row_at_[list] != 0) return;
    if (rows_.size() > std::numeric_limits<std::uint32_t>::max())
      throw UserError("one worker would hold more than 2^32 routes; use more ranks or threads");
    row_at_[list] = static_cast<std::uint32_t>(rows_.size());
    rows_.push_back(
        {.tile = 0, .first_inlet = 0, .targets = static_cast<std::uint32_t>(destinations.size())});
    rows_.insert(rows_.end(), destinations.begin(), destinations.end());
  }
  std::span<const Destination> operator[](std::uint32_t list) const {
    const Destination* head = &rows_[row_at_[list]];
    return {head + 1, head->targets};
  }

  // A row takes two reads, one after the other.
  [[gnu::always_inline]] void prefetch_place(std::uint32_t list) const { __builtin_prefetch(&row_at_[list]); }
  [[gnu::always_inline]] void prefetch_row(std::uint32_t list) const {
    const char* head = reinterpret_cast<const char*>(&rows_[row_at_[list]]);
    for (std::size_t line = 0; line < 3; ++line) __builtin_prefetch(head + line * kCacheLine);
  }

 private:
  BigVector<std::uint32_t> row_at_;
  /// Each row follows a head, whose `targets` is its length.
  BigVector<Destination> rows_;
};

/// Where a worker hands its emissions to a fabric that has to see each of them: to its routers if they have
/// queues, and otherwise to a walker, which only tallies what the kernel delivers itself.
struct Gateway {
  Routes routes;
  std::optional<Switching> routers;
  std::optional<RouteWalker> walker;
};

}  // namespace oscillon
