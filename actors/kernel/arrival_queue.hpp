#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <tuple>
#include <vector>

#include "actors/kernel/pile.hpp"
#include "model/ids.hpp"

namespace oscillon {

/// An event due at a run of targets.
struct Arrival {
  Time time;
  NodeId source;
  std::uint32_t emission;
  /// Where the targets stand in ShardTables::lists.
  std::uint32_t first;
  std::uint16_t count;
  std::uint16_t code;

  static constexpr std::uint32_t kMaxCount = 65535;

  [[nodiscard]] bool same_step(const Arrival& other) const {
    return time == other.time && source == other.source && emission == other.emission;
  }
  bool operator<(const Arrival& other) const {
    if (time != other.time) return time < other.time;
    return std::tie(source, emission, first) < std::tie(other.source, other.emission, other.first);
  }
};

/// A calendar queue. Arrivals wait unsorted in a ring of buckets that covers the longest flight, and a
/// bucket is sorted when time reaches it. The few that fall into the open bucket go to a heap.
class ArrivalQueue {
 public:
  /// `short_flight` is a flight that few arrivals are quicker than.
  ArrivalQueue(Time short_flight, Time longest_flight);

  void push(Arrival arrival) {
    if (arrival.time < open_end_) [[unlikely]] {
      push_late(arrival);
      return;
    }
    const std::size_t bucket = bucket_of(arrival.time);
    buckets_[bucket].append() = arrival;
    filled_[bucket / 64] |= std::uint64_t{1} << bucket % 64;
    next_time_ = std::min(next_time_, arrival.time >> width_bits_ << width_bits_);
  }

  /// No arrival comes before this. Exact when is_open().
  [[nodiscard]] Time next_time() const { return next_time_; }
  [[nodiscard]] bool is_open() const { return next_time_ < open_end_; }
  /// Sorts the next bucket. Call it when time has reached next_time().
  void open();

  /// These two need is_open().
  [[nodiscard]] const Arrival& front() const { return late_is_first() ? late_.front() : *next_; }
  void pop() {
    if (late_is_first()) [[unlikely]] {
      pop_late();
    } else {
      ++next_;
    }
    next_time_ = front().time;
    if (next_time_ == kNever) next_time_ = next_bucket_time();
  }

  /// The open bucket's next arrivals, to look ahead at. Its last preview ends with the bucket.
  std::span<const Arrival> preview(std::size_t most) {
    preview_end_ = next_ + std::min<std::size_t>(most, open_last_ - next_);
    return {next_, preview_end_};
  }
  [[nodiscard]] bool has_reached_preview_end() const { return next_ == preview_end_; }

  /// In no order.
  void for_each(const auto& visit) const {
    for (const Arrival* arrival = next_; arrival->time != kNever; ++arrival) visit(*arrival);
    for (const Arrival& arrival : late_) visit(arrival);
    for (const auto& bucket : buckets_) {
      for (const Arrival& arrival : bucket) visit(arrival);
    }
  }

 private:
  [[nodiscard]] std::size_t bucket_of(Time time) const {
    return static_cast<std::size_t>(time >> width_bits_) & ring_mask_;
  }
  [[nodiscard]] bool late_is_first() const { return !late_.empty() && late_.front() < *next_; }
  [[nodiscard]] Time next_bucket_time() const;
  void push_late(Arrival arrival);
  void pop_late();
  void sort_into_open(const Pile<Arrival>& bucket);

  Time width_bits_ = 0;
  std::size_t ring_mask_ = 0;
  std::vector<Pile<Arrival>> buckets_;
  /// A bit for each bucket that is not empty.
  std::vector<std::uint64_t> filled_;

  /// The open bucket, followed by an arrival that never comes.
  std::vector<Arrival> open_;
  const Arrival* next_ = nullptr;
  const Arrival* preview_end_ = nullptr;
  const Arrival* open_last_ = nullptr;
  Time open_end_ = 0;
  std::vector<Arrival> late_;
  Time next_time_ = kNever;
  std::vector<std::uint32_t> bins_;
};

}  // namespace oscillon
