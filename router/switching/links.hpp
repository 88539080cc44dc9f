#pragma once

#include <algorithm>
#include <array>
#include <limits>

#include "router/switching/signpost.hpp"
#include "router/switching/slots.hpp"

namespace oscillon::switching {

/// One lane of a link, or a source queue.
struct alignas(64) Lane {
  Slots slots;
  /// At its far end.
  const Signpost* signpost = nullptr;
  /// Whether the sender must be told of a freed slot: it is with another worker, or it waits for the credit.
  bool is_watched = false;
};

/// The copies that wait for a lane, as a chain.
struct Line {
  static constexpr std::uint32_t kNone = std::numeric_limits<std::uint32_t>::max();

  std::uint32_t first = kNone;
  std::uint32_t last = kNone;
  std::uint32_t length = 0;

  [[nodiscard]] bool empty() const { return first == kNone; }
};

/// A link as one worker sees it, who may have its sender, its buffers or both.
struct LinkState {
  // What every packet needs is in the first cache line.
  Time free_at = 0;
  Time sending_time = 0;
  Time latency = 0;
  std::uint64_t packets = 0;
  std::uint32_t queue_peak = 0;
  Station to = 0;
  /// 1 or, if it needs none, 0.
  std::uint32_t credits_a_packet = 0;
  bool ends_at_tile = false;
  /// Whether it loses packets or leads to another worker.
  bool needs_care = false;
  bool has_own_sender = false;
  /// A bit for each line that is not empty.
  std::uint8_t lanes_in_line = 0;
  /// When it next serves its lines. Any other turn on the agenda is void.
  Time turn_at = kNever;

  /// Since when it has had a line.
  Time line_since = 0;

  Time stalled = 0;
  std::array<Line, kLanes> lines;
  std::array<Lane, kLanes> lanes;

  /// Returns when the packet arrives.
  Time send(Time start) {
    ++packets;
    free_at = start + sending_time;
    return free_at + latency;
  }
  [[nodiscard]] bool has_line() const { return lanes_in_line != 0; }
  /// How long it has been idle with a line by then, which only a lack of credits can cause.
  [[nodiscard]] Time stall_until(Time time) const {
    return has_line() ? std::max<Time>(time - std::max(free_at, line_since), 0) : 0;
  }
};

}  // namespace oscillon::switching
