#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>

#include "model/ids.hpp"

namespace oscillon::switching {

/// The slots of a channel's buffer: how many are held, and for how many the sender has a credit.
///
/// Both follow from the times at which slots are freed, which come only nearly in order. So it keeps a bound
/// for each that is quick to check, and sorts the times only when a bound does not settle the question.
class Slots {
 public:
  Slots() = default;
  explicit Slots(std::uint32_t count) : count_(count), credits_(count) {}

  [[nodiscard]] std::uint32_t count() const { return count_; }

  // For the receiver. The times that it asks about must not fall.

  /// Gives a slot to a packet that arrives, unless all are held.
  bool admit(Time now) {
    // Once the latest is past, only those without a time are left. A branch on that would be guessed wrong.
    most_held_ -= (most_held_ - held_for_now_) & -static_cast<std::uint32_t>(latest_ <= now);
    ++most_held_;
    return most_held_ <= count_ || admit_exactly(now);
  }
  /// These two count the packet just admitted. The first is at least the second.
  [[nodiscard]] std::uint32_t most_held() const { return most_held_; }
  [[gnu::noinline]] std::uint32_t held_at(Time now);
  /// For a packet of which it is not yet known when it leaves.
  void hold_for_now() { ++held_for_now_; }
  void stop_holding() { --held_for_now_; }
  /// has_room() must be true.
  void free_at(Time time) {
    freed_[end_++ & mask_] = time;
    latest_ = std::max(latest_, time);
  }
  [[nodiscard]] bool has_room() const { return end_ - first_ != mask_ + 1; }
  /// Slots freed before `past` are no longer held, and their credits are back.
  [[gnu::noinline]] void make_room(Time past);

  // For the sender.

  /// At most those that it has.
  [[nodiscard]] std::uint32_t credits() const { return credits_; }
  void spend(std::uint32_t credits) { credits_ -= credits; }
  /// Takes the credits for the slots freed up to this time.
  [[gnu::noinline]] void collect_credits(Time freed);
  /// When the first slot was freed whose credit it has not taken; kNever if none was.
  Time next_freed() {
    if (sorted_end_ != end_) sort();
    return first_ == end_ ? kNever : at(first_);
  }
  /// Calls visit(time) for each of those.
  void for_each_freed(const auto& visit) const {
    for (std::uint32_t index = first_; index != end_; ++index) visit(freed_[index & mask_]);
  }

 private:
  Time& at(std::uint32_t index) { return freed_[index & mask_]; }
  [[gnu::noinline]] bool admit_exactly(Time now);
  [[gnu::noinline]] void sort();
  void forget_first(std::uint32_t count);

  /// A ring, whose indices wrap.
  std::unique_ptr<Time[]> freed_;
  Time latest_ = 0;
  std::uint32_t mask_ = ~0U;
  std::uint32_t first_ = 0;
  std::uint32_t sorted_end_ = 0;
  std::uint32_t end_ = 0;
  std::uint32_t held_for_now_ = 0;
  std::uint32_t most_held_ = 0;
  std::uint32_t count_ = 0;
  std::uint32_t credits_ = 0;
};

}  // namespace oscillon::switching
