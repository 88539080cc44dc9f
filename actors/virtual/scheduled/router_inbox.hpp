#pragma once

#include <algorithm>
#include <deque>
#include <span>

#include "actors/virtual/kernel/shard_state.hpp"
#include "actors/virtual/scheduled/arrival.hpp"

namespace oscillon {

/// Holds what routers with queues have put on their last links, until the window in which it arrives. It is
/// not sorted, but a source's events for one tile stay in order, as they took one route.
class RouterInbox {
 public:
  void take(std::span<const Delivery> deliveries, const ShardTables& tables);
  /// Removes those that arrive before `until`. They last until the next call.
  std::span<const Arrival> due_before(Time until);

  /// None arrives before this.
  [[nodiscard]] Time next_time() const { return next_time_; }
  void for_each(const auto& visit) const {
    for (const Batch& batch : batches_) std::ranges::for_each(batch.arrivals, visit);
  }

 private:
  struct Batch {
    Time earliest = kNever;
    std::vector<Arrival> arrivals;
  };

  std::deque<Batch> batches_;
  std::vector<Batch> spare_batches_;
  Time next_time_ = kNever;
  Pile<Arrival> due_;
};

}  // namespace oscillon
