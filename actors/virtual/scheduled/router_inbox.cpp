#include "actors/virtual/scheduled/router_inbox.hpp"

#include <utility>

namespace oscillon {

void RouterInbox::take(std::span<const Delivery> deliveries, const ShardTables& tables) {
  if (spare_batches_.empty()) spare_batches_.emplace_back();
  Batch& batch = batches_.emplace_back(std::move(spare_batches_.back()));
  spare_batches_.pop_back();
  for (const auto& [arrival, event, to] : deliveries) {
    const TargetRun all = tables.inlets(to);
    for (std::uint32_t done = 0; done < all.count; done += Arrival::kMaxCount) {
      const TargetRun part{tables.lists.entry_at(all, done), std::min(all.count - done, Arrival::kMaxCount)};
      batch.arrivals.push_back(Arrival::at(arrival, event.source, event.emission, part, event.code));
    }
    batch.earliest = std::min(batch.earliest, arrival);
  }
  next_time_ = std::min(next_time_, batch.earliest);
}

std::span<const Arrival> RouterInbox::due_before(Time until) {
  due_.clear();
  next_time_ = kNever;
  for (Batch& batch : batches_) {
    if (batch.earliest < until) {
      Time earliest = kNever;
      std::size_t kept = 0;
      // Which way an arrival goes is a coin toss, so it is written both ways.
      for (const Arrival arrival : batch.arrivals) {
        const std::size_t stays = arrival.time >= until ? 1 : 0;
        due_.append() = arrival;
        due_.drop_last(stays);
        batch.arrivals[kept] = arrival;
        kept += stays;
        earliest = std::min(earliest, stays != 0 ? arrival.time : kNever);
      }
      batch.arrivals.resize(kept);
      batch.earliest = earliest;
    }
    next_time_ = std::min(next_time_, batch.earliest);
  }
  for (; !batches_.empty() && batches_.front().arrivals.empty(); batches_.pop_front())
    spare_batches_.push_back(std::move(batches_.front()));
  return {due_.begin(), due_.end()};
}

}  // namespace oscillon
