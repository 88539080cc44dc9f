#include "router/switching/agenda.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

namespace oscillon::switching {
namespace {

constexpr Time kMostBuckets = 2048;
/// A bucket that outlasts a window is read again for the next.
constexpr Time kMostWindowsInABucket = 64;
/// Each pile would otherwise keep room for the largest burst.
constexpr std::size_t kMostKept = 8192;
constexpr std::size_t kMostToInsert = 24;

unsigned width_of(std::uint64_t number) {
  return static_cast<unsigned>(std::bit_width(number));
}

Time bucket_width(Time span, Time reach) {
  return std::min(std::clamp(2 * reach / kMostBuckets, span, span * kMostWindowsInABucket),
                  Agenda::kLongestSpan);
}

}  // namespace

Agenda::Agenda(Station stations, Time span, Time reach)
    : span_(span),
      time_bits_(width_of(bucket_width(span, reach)) - 1),
      order_bits_(std::min(time_bits_ + width_of(stations - 1), 31U)),
      time_mask_((Time{1} << time_bits_) - 1),
      buckets_(std::bit_ceil<std::size_t>(std::min((reach >> time_bits_) + 2, kMostBuckets))),
      ring_mask_(buckets_.size() - 1),
      filled_((buckets_.size() + 63) / 64) {
  turn_ring_to(0);
}

void Agenda::give_room(Bucket& bucket) {
  if (spare_piles_.empty()) return;
  bucket.tasks = std::move(spare_piles_.back());
  spare_piles_.pop_back();
}

void Agenda::add_far(Time time, Leg leg, Lane* lane, Channel channel, Order order) {
  far_.push_back({time, {leg, lane, channel, order}});
  std::ranges::push_heap(far_, std::greater(), &FarTask::time);
  next_time_ = std::min(next_time_, time);
}

inline void Agenda::turn_ring_to(Time time) {
  ring_end_ = ((time >> time_bits_) + std::ssize(buckets_)) << time_bits_;
  while (!far_.empty() && far_.front().time < ring_end_) {
    std::ranges::pop_heap(far_, std::greater(), &FarTask::time);
    pile_for(far_.back().time).append() = far_.back().task;
    far_.pop_back();
  }
}

void Agenda::skip_to(Time time) {
  if (time <= end_) return;
  start_ = end_ = time;
  turn_ring_to(time);
}

inline Time Agenda::find_next_time() const {
  const std::size_t word_bits = std::min<std::size_t>(64, buckets_.size());
  for (std::size_t ahead = 0; ahead < buckets_.size();) {
    const std::size_t bucket = (bucket_of(start_) + ahead) & ring_mask_;
    if (const std::uint64_t bits = filled_[bucket / 64] >> bucket % 64; bits != 0)
      return buckets_[bucket + std::countr_zero(bits)].earliest;
    ahead += word_bits - bucket % 64;
  }
  return far_.empty() ? kNever : far_.front().time;
}

[[gnu::flatten]] std::span<Agenda::Ticket> Agenda::open_window(Time until) {
  const Time done = end_;
  start_ = next_time_;
  end_ = std::min(until, std::min(start_ + span_, (start_ | time_mask_) + 1));
  turn_ring_to(start_);
  open_ = &buckets_[bucket_of(start_)];
  const std::span<Ticket> tickets = sorted(tickets_for_window(done));
#pragma GCC unroll 16
  for (std::size_t index = 0; index < kPadding; ++index) tickets.data()[tickets.size() + index] = 0;
  return tickets;
}

void Agenda::close_window() {
  if (open_->earliest == kNever) {
    Pile<Task>& tasks = open_->tasks;
    if (tasks.capacity() > kMostKept && tasks.size() < tasks.capacity() / 8) tasks = Pile<Task>();
    tasks.clear();
    spare_piles_.push_back(std::move(tasks));
    filled_[bucket_of(start_) / 64] &= ~(std::uint64_t{1} << bucket_of(start_) % 64);
  }
  next_time_ = find_next_time();
}

/// All before `done` has been handed out.
std::span<Agenda::Ticket> Agenda::tickets_for_window(Time done) {
  const std::span<const Task> tasks(open_->tasks.begin(), open_->tasks.end());
  if (tickets_.size() < tasks.size() + kPadding) [[unlikely]] {
    tickets_.resize(2 * tasks.size() + kPadding);
    spare_.resize(tickets_.size());
  }
  Ticket* next = tickets_.data();
  if (done <= (start_ & ~time_mask_) && (end_ & time_mask_) == 0) {
#pragma GCC unroll 4
    for (std::size_t index = 0; index < tasks.size(); ++index)
      next[index] = Ticket{tasks[index].order} << 32 | index;
    open_->earliest = kNever;
    return {next, tasks.size()};
  }
  const Time mask = time_mask_;
  const Time first = start_ & mask;
  const Time length = end_ - start_;
  // One that is done comes out as very far ahead.
  auto least_later = static_cast<std::uint64_t>(kNever);
  for (std::size_t index = 0; index < tasks.size(); ++index) {
    const Order order = tasks[index].order;
    const auto ahead = static_cast<std::uint64_t>((order / 2 & mask) - first);
    *next = Ticket{order} << 32 | index;
    next += ahead < static_cast<std::uint64_t>(length) ? 1 : 0;
    least_later = std::min(least_later, ahead - length);
  }
  open_->earliest = least_later == kNever ? kNever : end_ + static_cast<Time>(least_later);
  return {tickets_.data(), next};
}

std::span<Agenda::Ticket> Agenda::sorted(std::span<Ticket> tickets) {
  if (tickets.size() <= kMostToInsert) {
    for (std::size_t next = 1; next < tickets.size(); ++next) {
      // Without a branch, since those would be guessed wrong.
      Ticket moving = tickets[next];
      for (std::size_t index = 0; index < next; ++index) {
        const Ticket here = tickets[index];
        tickets[index] = std::min(here, moving);
        moving = std::max(here, moving);
      }
      tickets[next] = moving;
    }
    return tickets;
  }
  // A radix sort, with about as many bins as tickets.
  const unsigned widest_digit = std::clamp(width_of(tickets.size()), 5U, 12U);
  const unsigned passes = (order_bits_ + widest_digit - 1) / widest_digit;
  const unsigned digit = (order_bits_ + passes - 1) / passes;
  std::span<Ticket> spare(spare_.data(), tickets.size());
  for (unsigned pass = 0; pass < passes; ++pass) {
    bins_.assign(std::size_t{1} << digit, 0);
    const auto bin_of = [bins = bins_.data(), shift = 33 + pass * digit, mask = bins_.size() - 1](
                            Ticket ticket) -> std::uint32_t& { return bins[ticket >> shift & mask]; };
#pragma GCC unroll 4
    for (const Ticket ticket : tickets) ++bin_of(ticket);
    std::uint32_t total = 0;
#pragma GCC unroll 4
    for (std::uint32_t& bin : bins_) total += std::exchange(bin, total);
#pragma GCC unroll 4
    for (const Ticket ticket : tickets) spare[bin_of(ticket)++] = ticket;
    std::swap(tickets, spare);
  }
  return tickets;
}

}  // namespace oscillon::switching
