#include "actors/kernel/arrival_queue.hpp"

#include <bit>
#include <utility>

namespace oscillon {
namespace {

constexpr Time kMostBuckets = 2048;
constexpr Arrival kNoArrival{kNever, 0, 0, 0, 0, 0};

bool comes_later(const Arrival& a, const Arrival& b) {
  return b < a;
}

int floor_log2(Time time) {
  return static_cast<int>(std::bit_width(static_cast<std::uint64_t>(time) | 1)) - 1;
}

}  // namespace

ArrivalQueue::ArrivalQueue(Time short_flight, Time longest_flight)
    : width_bits_(floor_log2(std::max(short_flight, longest_flight / kMostBuckets))),
      open_(1, kNoArrival),
      next_(open_.data()) {
  // A flight can begin at the end of one bucket and end at the start of another.
  buckets_.resize(std::bit_ceil(static_cast<std::size_t>(longest_flight >> width_bits_) + 3));
  ring_mask_ = buckets_.size() - 1;
  filled_.resize((buckets_.size() + 63) / 64);
}

void ArrivalQueue::open() {
  const std::size_t index = bucket_of(next_time_);
  Pile<Arrival>& bucket = buckets_[index];
  sort_into_open(bucket);
  // Each bucket of the ring would otherwise keep room for the largest burst.
  constexpr std::size_t kMostKept = 8192;
  if (bucket.capacity() > kMostKept && bucket.size() < bucket.capacity() / 4) bucket = Pile<Arrival>();
  bucket.clear();
  filled_[index / 64] &= ~(std::uint64_t{1} << index % 64);
  open_end_ = next_time_ + (Time{1} << width_bits_);
  next_ = preview_end_ = open_.data();
  next_time_ = next_->time;
}

void ArrivalQueue::sort_into_open(const Pile<Arrival>& bucket) {
  const std::size_t count = bucket.size();
  if (open_.size() <= count) open_.resize(count + 1);
  Arrival* sorted = open_.data();
  sorted[count] = kNoArrival;
  open_last_ = sorted + count;

  // A counting sort by time, with a few bins for each arrival, leaves little to the insertion sort.
  const Time bin_bits = std::min<Time>(width_bits_, static_cast<Time>(std::bit_width(count)) + 1);
  const auto bin_of = [start = next_time_, shift = width_bits_ - bin_bits](const Arrival& arrival) {
    return static_cast<std::size_t>((arrival.time - start) >> shift);
  };
  bins_.assign(std::size_t{1} << bin_bits, 0);
  std::uint32_t* bins = bins_.data();
  std::uint32_t fullest = 0;
  for (const Arrival& arrival : bucket) fullest = std::max(fullest, ++bins[bin_of(arrival)]);
  std::uint32_t total = 0;
  for (std::uint32_t& bin : bins_) total += std::exchange(bin, total);
  for (const Arrival& arrival : bucket) sorted[bins[bin_of(arrival)]++] = arrival;

  constexpr std::uint32_t kMostToInsert = 64;
  for (std::size_t bin = 0; fullest > kMostToInsert && bin < bins_.size(); ++bin) {
    std::sort(sorted + (bin == 0 ? 0 : bins[bin - 1]), sorted + bins[bin]);
  }
  for (std::size_t index = 1; index < count; ++index) {
    if (!(sorted[index] < sorted[index - 1])) continue;
    const Arrival arrival = sorted[index];
    std::size_t place = index;
    for (; place > 0 && arrival < sorted[place - 1]; --place) sorted[place] = sorted[place - 1];
    sorted[place] = arrival;
  }
}

Time ArrivalQueue::next_bucket_time() const {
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

void ArrivalQueue::push_late(Arrival arrival) {
  late_.push_back(arrival);
  std::ranges::push_heap(late_, comes_later);
  next_time_ = std::min(next_time_, arrival.time);
}

void ArrivalQueue::pop_late() {
  std::ranges::pop_heap(late_, comes_later);
  late_.pop_back();
}

}  // namespace oscillon
