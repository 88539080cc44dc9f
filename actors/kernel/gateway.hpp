#pragma once

#include <optional>
#include <span>

#include "actors/kernel/shard_tables.hpp"
#include "model/jagged.hpp"
#include "router/route_walker.hpp"
#include "router/switching.hpp"

namespace oscillon {

/// The destinations of the lists that one worker feeds, by where each starts in ShardTables::lists.
class Routes {
 public:
  explicit Routes(std::size_t list_entries) : row_at_(list_entries, 0) { rows_.end_row(); }

  void add(std::uint32_t list, std::span<const Destination> destinations) {
    if (row_at_[list] != 0) return;
    row_at_[list] = rows_.size();
    rows_.push_row(destinations);
  }
  std::span<const Destination> operator[](std::uint32_t list) const { return rows_[row_at_[list]]; }

 private:
  BigVector<std::uint32_t> row_at_;
  Jagged<Destination> rows_;
};

/// Where a worker hands its emissions to a fabric that has to see each of them: to its routers if they have
/// queues, and otherwise to a walker, which only tallies what the kernel delivers itself.
struct Gateway {
  Routes routes;
  std::optional<Switching> routers;
  std::optional<RouteWalker> walker;
};

}  // namespace oscillon
