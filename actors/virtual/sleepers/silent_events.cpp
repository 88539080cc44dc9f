#include "actors/virtual/sleepers/silent_events.hpp"

#include <algorithm>
#include <bit>

namespace oscillon {

void SilentEvents::shrink() {
  const std::size_t needed = std::max(std::exchange(most_held_, 0), end_ - begin_);
  if (ring_.size() > kLeastSize && 3 * needed < ring_.size()) resize(ring_.size() / 2);
}

void SilentEvents::resize(std::size_t size) {
  const std::vector<Event> old = std::exchange(ring_, std::vector<Event>(size));
  const Mark old_mask = std::exchange(mask_, static_cast<Mark>(size - 1));
  latest_.assign(kSlotsForAnEvent * size, begin_ - 1);
  slot_shift_ = 32 - std::min(32, std::countr_zero(latest_.size()));
  for (Mark mark = begin_; mark != end_; ++mark) {
    Event& event = ring_[mark & mask_] = old[mark & old_mask];
    event.older = std::exchange(latest_[slot_of(event.target.node)], mark);
  }
}

}  // namespace oscillon
