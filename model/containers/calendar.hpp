#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "model/containers/pile.hpp"
#include "model/ids.hpp"

namespace oscillon {

/// A calendar queue of items that have a `time` and an order. They wait unsorted in a ring of buckets that
/// covers the longest flight, and a bucket is sorted when time reaches it. The few that fall into the open
/// bucket go to a heap.
template <class Item>
class Calendar {
 public:
  static constexpr std::size_t kPadding = 5;

  /// `short_flight` is a flight that few items are quicker than.
  Calendar(Time short_flight, Time longest_flight);

  void push(Item item) {
    if (item.time < open_end_) [[unlikely]] {
      // Passing it on would have every item built on the stack first.
      latest_ = item;
      push_late();
      return;
    }
    Pile<Item>& bucket = buckets_[bucket_of(item.time)];
    if (bucket.empty()) note_first_item(item.time);
    bucket.append() = item;
  }

  /// No item comes before this. Exact when is_open().
  [[nodiscard]] Time next_time() const { return next_time_; }
  [[nodiscard]] bool is_open() const { return next_time_ < open_end_; }
  /// Sorts the next bucket. Call it when time has reached next_time().
  [[gnu::noinline]] void open();

  /// These two need is_open().
  [[nodiscard]] const Item& front() const { return late_is_first() ? late_.front() : *next_; }
  void pop() {
    if (late_is_first()) [[unlikely]] {
      pop_late();
    } else {
      ++next_;
    }
    find_next_time();
  }

  /// The open bucket's items from the front on, to peek at, and then kPadding that never come. Null if a late
  /// one would have to be merged in.
  [[nodiscard]] const Item* run() const { return late_.empty() ? next_ : nullptr; }

  /// The open bucket's next items, to look ahead at. Its last preview ends with the bucket.
  std::span<const Item> preview(std::size_t most) {
    preview_end_ = next_ + std::min<std::size_t>(most, open_last_ - next_);
    return {next_, preview_end_};
  }
  [[nodiscard]] bool has_reached_preview_end() const { return next_ == preview_end_; }

  /// In no order.
  void for_each(const auto& visit) const {
    for (const Item* item = next_; item->time != kNever; ++item) visit(*item);
    for (const Item& item : late_) visit(item);
    for (const auto& bucket : buckets_) {
      for (const Item& item : bucket) visit(item);
    }
  }

 private:
  static constexpr Time kMostBuckets = 2048;

  static constexpr Item never() {
    Item item{};
    item.time = kNever;
    return item;
  }
  static bool comes_later(const Item& a, const Item& b) { return b < a; }
  static int floor_log2(Time time) {
    return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(time) | 1)) - 1;
  }

  [[nodiscard]] std::size_t bucket_of(Time time) const {
    return static_cast<std::size_t>(time >> width_bits_) & ring_mask_;
  }
  [[nodiscard]] bool late_is_first() const { return !late_.empty() && late_.front() < *next_; }
  void note_first_item(Time time) {
    filled_[bucket_of(time) / 64] |= std::uint64_t{1} << bucket_of(time) % 64;
    next_time_ = std::min(next_time_, time >> width_bits_ << width_bits_);
  }
  void find_next_time() {
    next_time_ = front().time;
    if (next_time_ == kNever) next_time_ = next_bucket_time();
  }
  [[nodiscard, gnu::noinline]] Time next_bucket_time() const;
  [[gnu::noinline]] void push_late();
  [[gnu::noinline]] void pop_late();
  void sort_into_open(const Pile<Item>& bucket);

  Time width_bits_ = 0;
  std::size_t ring_mask_ = 0;
  std::vector<Pile<Item>> buckets_;
  /// A bit for each bucket that is not empty.
  std::vector<std::uint64_t> filled_;

  /// The open bucket, followed by items that never come.
  std::vector<Item> open_;
  const Item* next_ = nullptr;
  const Item* preview_end_ = nullptr;
  const Item* open_last_ = nullptr;
  Time open_end_ = 0;
  std::vector<Item> late_;
  Item latest_{};
  Time next_time_ = kNever;
  std::vector<std::uint32_t> bins_;
};

template <class Item>
Calendar<Item>::Calendar(Time short_flight, Time longest_flight)
    : width_bits_(floor_log2(std::max(short_flight, longest_flight / kMostBuckets))),
      open_(kPadding, never()),
      next_(open_.data()),
      open_last_(next_) {
  // A flight can begin at the end of one bucket and end at the start of another.
  buckets_.resize(std::bit_ceil(static_cast<std::size_t>(longest_flight >> width_bits_) + 3));
  ring_mask_ = buckets_.size() - 1;
  filled_.resize((buckets_.size() + 63) / 64);
}

template <class Item>
void Calendar<Item>::open() {
  const std::size_t index = bucket_of(next_time_);
  Pile<Item>& bucket = buckets_[index];
  sort_into_open(bucket);
  // Each bucket of the ring would otherwise keep room for the largest burst.
  constexpr std::size_t kMostKept = 8192;
  if (bucket.capacity() > kMostKept && bucket.size() < bucket.capacity() / 4) bucket = Pile<Item>();
  bucket.clear();
  filled_[index / 64] &= ~(std::uint64_t{1} << index % 64);
  open_end_ = next_time_ + (Time{1} << width_bits_);
  next_ = preview_end_ = open_.data();
  next_time_ = next_->time;
}

template <class Item>
void Calendar<Item>::sort_into_open(const Pile<Item>& bucket) {
  const std::size_t count = bucket.size();
  if (open_.size() < count + kPadding) open_.resize(count + kPadding);
  Item* sorted = open_.data();
  for (Item& item : std::span(sorted + count, kPadding)) item.time = kNever;
  open_last_ = sorted + count;

  // A counting sort by time, with a bin or two for each item, leaves little to the insertion sort.
  const Time bin_bits = std::min<Time>(width_bits_, static_cast<Time>(std::bit_width(count)));
  const auto bin_of = [start = next_time_, shift = width_bits_ - bin_bits](const Item& item) {
    return static_cast<std::size_t>((item.time - start) >> shift);
  };
  bins_.assign(std::size_t{1} << bin_bits, 0);
  std::uint32_t* bins = bins_.data();
  for (const Item& item : bucket) ++bins[bin_of(item)];
  std::uint32_t total = 0;
#pragma GCC unroll 4
  for (std::uint32_t& bin : bins_) total += std::exchange(bin, total);
  for (const Item& item : bucket) sorted[bins[bin_of(item)]++] = item;

  constexpr std::uint32_t kMostToInsert = 64;
  for (Item* next = sorted + 1; next < open_last_; ++next) {
    if (!(*next < next[-1])) continue;
    const std::size_t bin = bin_of(*next);
    Item* first = sorted + (bin == 0 ? 0 : bins[bin - 1]);
    if (sorted + bins[bin] - first > kMostToInsert) {
      std::sort(first, sorted + bins[bin]);
      continue;
    }
    const Item item = *next;
    Item* place = next;
    do {
      *place = place[-1];
    } while (--place > first && item < place[-1]);
    *place = item;
  }
}

template <class Item>
Time Calendar<Item>::next_bucket_time() const {
  const std::size_t word_bits = std::min<std::size_t>(64, buckets_.size());
  for (std::size_t ahead = 0; ahead < buckets_.size();) {
    const std::size_t bucket = (bucket_of(open_end_) + ahead) & ring_mask_;
    if (const std::uint64_t bits = filled_[bucket / 64] >> bucket % 64; bits != 0) {
      return open_end_ + ((static_cast<Time>(ahead) + std::countr_zero(bits)) << width_bits_);
    }
    ahead += word_bits - bucket % 64;
  }
  return kNever;
}

template <class Item>
void Calendar<Item>::push_late() {
  late_.push_back(latest_);
  std::ranges::push_heap(late_, comes_later);
  next_time_ = std::min(next_time_, latest_.time);
}

template <class Item>
void Calendar<Item>::pop_late() {
  std::ranges::pop_heap(late_, comes_later);
  late_.pop_back();
}

}  // namespace oscillon
