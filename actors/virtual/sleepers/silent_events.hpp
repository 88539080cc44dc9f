#pragma once

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "actors/virtual/sleepers/due_event.hpp"
#include "model/containers/fetch_soon.hpp"

namespace oscillon {

/// Events for silent inputs: see Reticent. They need no step of their own, and no sorting. They wait in a
/// ring in the order of sending, until their node has something else to do or they are the oldest and have
/// arrived.
class SilentEvents {
 public:
  /// Counts the events sent, modulo 2^32.
  using Mark = std::uint32_t;

  struct alignas(32) Event {
    /// One that takes no time is dated a picosecond back, so that it precedes the step that sent it.
    Time time;
    EventName name;
    /// Its port is 0 once it has been heard.
    LocalTarget target;
    /// The event before it in its slot of the index.
    Mark older;
  };

  SilentEvents() { resize(kLeastSize); }

  [[nodiscard]] Mark mark() const { return end_; }

  void add(Time now, Time flight, EventName name, LocalTarget target) {
    if (end_ - begin_ > mask_) [[unlikely]]
      resize(2 * ring_.size());
    const Mark mark = end_++;
    ring_[mark & mask_] = {now + flight - (flight == 0 ? 1 : 0), name, target,
                           std::exchange(latest_[slot_of(target.node)], mark)};
  }

  /// Calls hear(port) for a node's events that were sent before the mark and arrive before the step.
  void take_for(std::uint32_t node, Mark sent_before, const Step& step, const auto& hear) {
    // A link to an event that has left the ring may by now name any other, so links must lead back.
    for (Mark later = end_, mark = latest_[slot_of(node)]; is_before(mark, later);) {
      Event& event = ring_[mark & mask_];
      if (event.target.node == node && event.target.port != 0 && is_before(mark, sent_before) &&
          event.name.arrival_at(event.time) < step)
        hear(std::exchange(event.target.port, 0));
      later = std::exchange(mark, event.older);
    }
  }

  /// Calls hear(target) for the oldest events, up to the first that does not arrive before `time`.
  void take_oldest(Time time, const Word* nodes, const auto& hear) {
    const Event* ring = ring_.data();
    const Mark mask = mask_;
    const Mark end = end_;
    Mark mark = begin_;
    most_held_ = std::max(most_held_, end - mark);
    for (; mark != end && ring[mark & mask].time < time; ++mark) {
      fetch_soon(nodes + ring[(mark + kFetchedAhead) & mask].target.node);
      if (const LocalTarget target = ring[mark & mask].target; target.port != 0) hear(target);
    }
    begin_ = mark;
  }

  /// Calls hear(target) for all that arrive before `time`.
  void take_all(Time time, const auto& hear) {
    for (Mark mark = begin_; mark != end_; ++mark) {
      Event& event = ring_[mark & mask_];
      if (event.time >= time || event.target.port == 0) continue;
      hear(event.target);
      event.target.port = 0;
    }
  }

  /// Gives back the room that has not been needed since the last call, as a large ring crowds the cache.
  void shrink();

  /// Those not yet heard.
  void for_each(const auto& visit) const {
    for (Mark mark = begin_; mark != end_; ++mark) {
      if (const Event& event = ring_[mark & mask_]; event.target.port != 0) visit(event);
    }
  }

 private:
  static constexpr std::size_t kLeastSize = 64;
  static constexpr std::size_t kSlotsForAnEvent = 4;
  static constexpr Mark kFetchedAhead = 16;

  [[nodiscard]] bool is_before(Mark mark, Mark later) const { return mark - begin_ < later - begin_; }
  [[nodiscard]] std::uint32_t slot_of(std::uint32_t node) const { return node * 0x9e3779b1U >> slot_shift_; }
  /// To a power of two.
  void resize(std::size_t size);

  std::vector<Event> ring_;
  /// The index: by a hash of the node, the latest event.
  std::vector<Mark> latest_;
  Mark begin_ = 0;
  Mark end_ = 0;
  Mark mask_ = 0;
  Mark most_held_ = 0;
  unsigned slot_shift_ = 0;
};

}  // namespace oscillon
