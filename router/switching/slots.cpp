#include "router/switching/slots.hpp"

namespace oscillon::switching {

void Slots::sort() {
  for (std::uint32_t next = sorted_end_; next != end_; ++next) {
    const Time time = at(next);
    std::uint32_t index = next;
    for (; index != first_ && at(index - 1) > time; --index) at(index) = at(index - 1);
    at(index) = time;
  }
  sorted_end_ = end_;
}

inline void Slots::forget_first(std::uint32_t count) {
  sorted_end_ = first_ + std::max(sorted_end_ - first_, count);
  first_ += count;
  // A sender that needs no credits spends none.
  credits_ = std::min(credits_ + count, count_);
}

std::uint32_t Slots::held_at(Time now) {
  if (sorted_end_ != end_) sort();
  // Halving, without a branch on the times.
  std::uint32_t first = first_;
  std::uint32_t left = end_ - first_;
  for (; left > 1; left -= left / 2)
    first += left / 2 & -static_cast<std::uint32_t>(at(first + left / 2 - 1) <= now);
  if (left == 1) first += at(first) <= now ? 1 : 0;
  return most_held_ = held_for_now_ + (end_ - first) + 1;
}

bool Slots::admit_exactly(Time now) {
  if (held_at(now) <= count_) return true;
  --most_held_;
  return false;
}

void Slots::collect_credits(Time freed) {
  if (sorted_end_ != end_) sort();
  std::uint32_t index = first_;
  while (index != end_ && at(index) <= freed) ++index;
  forget_first(index - first_);
}

void Slots::make_room(Time past) {
  std::uint32_t index = first_;
  while (index != end_ && at(index) < past) ++index;
  forget_first(index - first_);
  const std::uint32_t room = mask_ + 1;
  if (end_ - first_ < room - room / 4) return;
  const std::uint32_t mask = std::max(2 * room, 16U) - 1;
  auto larger = std::make_unique_for_overwrite<Time[]>(std::size_t{mask} + 1);
  for (index = first_; index != end_; ++index) larger[index & mask] = at(index);
  freed_ = std::move(larger);
  mask_ = mask;
}

}  // namespace oscillon::switching
