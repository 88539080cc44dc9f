#pragma once

#include <array>
#include <cstdint>

#include "actors/virtual/kernel/shard_state.hpp"

// Where flights depend on the two tiles alone, they are worked out once, and kept in each outlet's second
// word. That is a Shortcut, or where a fan starts, or 0 for an outlet that has neither.

namespace oscillon {

/// The few latencies that there are, so that seven bits can name one.
using Latencies = std::array<Time, 128>;

/// For an outlet whose one target is on this worker. Its first word then says where that node is, so that
/// neither the list nor the node need be read to send an event.
class Shortcut {
 public:
  static constexpr Port kMaxPort = 0xffff;
  static constexpr std::uint32_t kCodes = 8;

  Shortcut(Port port, Word silent_codes, Word latency)
      : bits_(kShortcutBit | latency << 24 | silent_codes << 16 | port) {}
  explicit Shortcut(Word bits) : bits_(bits) {}

  [[nodiscard]] Word bits() const { return bits_; }
  [[nodiscard]] Port port() const { return bits_ & kMaxPort; }
  /// Whether this code leads to a silent input. Of the higher codes, none is taken to.
  [[nodiscard]] bool is_silent(Port code) const { return code < kCodes && (bits_ >> (16 + code) & 1) != 0; }
  [[nodiscard]] Word latency() const { return (bits_ & ~kShortcutBit) >> 24; }

 private:
  Word bits_;
};

/// A *fan* is a copy of a list with its targets in order of latency, followed by a FanPart for each latency.
struct FanPart {
  std::uint16_t targets;
  std::uint16_t latency;
};
static_assert(sizeof(FanPart) == sizeof(Word));

/// Gives a Shortcut or a fan to each outlet that can have one.
Latencies make_shortcuts(ShardState& state);

}  // namespace oscillon
